// Package model holds the workloads' Go types. They serve every codec but the two
// for protobuf, which have the same messages in package pb. The formats that write
// field names all take them from the json tags.
package model

import "time"

// The msgp code has the generator's default layout: a struct is a map by field name.
//go:generate go tool msgp -io=false -tests=false
//msgp:tag json

// Reading is a flat record.
type Reading struct {
	ID      int64   `json:"id"`
	Device  string  `json:"device"`
	Taken   int64   `json:"taken"`
	Value   float64 `json:"value"`
	Battery float32 `json:"battery"`
	Channel int32   `json:"channel"`
	Unit    string  `json:"unit"`
	Valid   bool    `json:"valid"`
}

// Order is a nested message, with lists of small structs and many strings.
type Order struct {
	ID       string    `json:"id"`
	Placed   int64     `json:"placed"`
	Customer *Customer `json:"customer"`
	Shipping *Address  `json:"shipping"`
	Billing  *Address  `json:"billing"`
	Items    []Item    `json:"items"`
	History  []Step    `json:"history"`
	Tags     []string  `json:"tags"`
	Currency string    `json:"currency"`
	Total    int64     `json:"total"`
	Note     string    `json:"note"`
}

// Customer is who placed an Order.
type Customer struct {
	ID       int64  `json:"id"`
	Login    string `json:"login"`
	Email    string `json:"email"`
	Verified bool   `json:"verified"`
}

// Address is where an Order or its bill goes.
type Address struct {
	Street   string `json:"street"`
	City     string `json:"city"`
	Postcode string `json:"postcode"`
	Country  string `json:"country"`
}

// Item is a line of an Order. Discount and Gift are mostly zero.
type Item struct {
	SKU      string  `json:"sku"`
	Title    string  `json:"title"`
	Quantity int32   `json:"quantity"`
	Price    int64   `json:"price"`
	Weight   float32 `json:"weight"`
	Discount int32   `json:"discount"`
	Gift     bool    `json:"gift"`
}

// Step is something that happened to an Order.
type Step struct {
	At     int64  `json:"at"`
	Status string `json:"status"`
	Place  string `json:"place"`
}

// Series is two long lists of numbers.
type Series struct {
	Counts []int64   `json:"counts" elastic:"packed"`
	Values []float64 `json:"values" elastic:"packed"`
}

// Event is a record with a map and a time.
type Event struct {
	ID      int64             `json:"id"`
	At      time.Time         `json:"at"`
	Message string            `json:"message"`
	Labels  map[string]string `json:"labels"`
}

// Node is a recursive tree.
type Node struct {
	ID       int64   `json:"id"`
	Name     string  `json:"name"`
	Size     int32   `json:"size"`
	Children []*Node `json:"children"`
}
