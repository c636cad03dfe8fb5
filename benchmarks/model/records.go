package model

import "time"

//go:generate go tool msgp -io=false -tests=false
//msgp:tag json
//msgp:textmarshal Level

// ID is shaped like a UUID. msgp's code copies its bytes and calls none of its methods.
type ID [16]byte

// Account is a row of a table of users, with nullable columns.
type Account struct {
	ID        ID         `json:"id"`
	Tenant    ID         `json:"tenant_id"`
	Email     string     `json:"email"`
	Name      string     `json:"name"`
	Phone     *string    `json:"phone,omitempty"`
	Age       *int32     `json:"age,omitempty"`
	Password  []byte     `json:"password_hash"`
	Roles     []string   `json:"roles"`
	Active    bool       `json:"active"`
	Created   time.Time  `json:"created_at"`
	Updated   time.Time  `json:"updated_at"`
	LastLogin *time.Time `json:"last_login,omitempty"`
	Deleted   *time.Time `json:"deleted_at,omitempty"`
}

// Payment is an entry of a ledger. Its amounts may be negative, and its times have zones.
type Payment struct {
	ID        ID         `json:"id"`
	From      ID         `json:"from"`
	To        ID         `json:"to"`
	Amount    Money      `json:"amount"`
	Fee       *Money     `json:"fee,omitempty"`
	Rate      *float64   `json:"rate,omitempty"`
	Reference string     `json:"reference,omitempty"`
	Booked    time.Time  `json:"booked_at"`
	Settled   *time.Time `json:"settled_at,omitempty"`
	Checksum  uint64     `json:"checksum"`
}

// Money is an amount in the smallest unit of a currency.
type Money struct {
	Cents    int64  `json:"cents"`
	Currency string `json:"currency"`
}

// LogLine is a structured log entry.
type LogLine struct {
	At      time.Time         `json:"time"`
	Level   Level             `json:"level"`
	Service string            `json:"service"`
	Message string            `json:"message"`
	Trace   ID                `json:"trace_id"`
	Span    uint64            `json:"span_id"`
	Took    time.Duration     `json:"duration"`
	Status  int               `json:"status,omitempty"`
	Error   *string           `json:"error,omitempty"`
	Fields  map[string]string `json:"fields,omitempty"`
}

// Article is mostly prose.
type Article struct {
	ID        int64      `json:"id"`
	Writer    ID         `json:"writer"`
	Title     string     `json:"title"`
	Summary   string     `json:"summary"`
	Body      string     `json:"body"`
	Tags      []string   `json:"tags"`
	Published time.Time  `json:"published_at"`
	Edited    *time.Time `json:"edited_at,omitempty"`
	Comments  []Comment  `json:"comments"`
}

// Comment is a reader's answer to an Article.
type Comment struct {
	ID     int64     `json:"id"`
	Parent *int64    `json:"parent,omitempty"`
	Writer string    `json:"writer"`
	Text   string    `json:"text"`
	Score  int32     `json:"score"`
	At     time.Time `json:"at"`
}

// Enums belongs with the types of kinds.go. It is here because msgp's directive for Level can stand in one file only.
type Enums struct{ A, B, C, D, E, F, G, H Level }
