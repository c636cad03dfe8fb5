// Jsonimport stores orders with encoding/json, changes the import, and reads on.
//
// before.go is the program's first release, and after.go its second. Both use one file.
package main

import (
	"fmt"
	"log"
	"os"
	"time"
)

type order struct {
	ID     int64     `json:"id,string"`
	Items  []string  `json:"items"`
	Placed time.Time `json:"placed"`
	Note   any       `json:"note,omitempty"`
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	file, err := os.CreateTemp("", "orders")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()

	placed := time.Date(2025, time.March, 14, 9, 26, 53, 0, time.UTC)
	if err := storeBefore(file, order{ID: 1, Items: []string{"tea"}, Placed: placed, Note: "stored as JSON"}); err != nil {
		return err
	}
	if err := storeAfter(file, order{ID: 2, Items: []string{"cups"}, Placed: placed, Note: "stored as Dson"}); err != nil {
		return err
	}
	stored, err := os.ReadFile(file.Name())
	if err != nil {
		return err
	}
	fmt.Printf("The file holds %q\n", stored)
	return printAll(stored)
}
