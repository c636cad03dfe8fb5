// Quickstart marshals a struct, prints the bytes, reads them back and picks one field.
package main

import (
	"fmt"
	"log"

	"github.com/y3/y3"
)

type place struct {
	Building string `y3:"seq=1"`
	Floor    int    `y3:"seq=2"`
}

type reading struct {
	Sensor  string    `y3:"seq=1"`
	Celsius []float32 `y3:"seq=2"`
	Place   place     `y3:"seq=3"`
}

func main() {
	data, err := y3.Marshal(&reading{"boiler", []float32{71.5, 72}, place{"B", -1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d bytes: % x\n", len(data), data)

	var r reading
	if err := y3.Unmarshal(data, &r); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("read back: %+v\n", r)

	var floor int
	if err := y3.Get(data, &floor, 3, 2); err != nil {
		log.Fatal(err)
	}
	fmt.Println("only the floor:", floor)
}
