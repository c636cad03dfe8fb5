// Graph sends a cyclic graph and a bit-packed record through TIER and back.
package main

import (
	"fmt"
	"log"

	"github.com/y3/y3"
)

type station struct {
	Name  string
	Lines []*station
}

// A signal takes 13 bits.
type signal struct {
	Clear bool  `tier:"bits=1"`
	Track uint8 `tier:"bits=4"`
	Slope int8  `tier:"bits=7"`
	Way   int   `tier:"sign"`
}

func main() {
	if err := graph(); err != nil {
		log.Fatal(err)
	}
	if err := record(); err != nil {
		log.Fatal(err)
	}
}

func graph() error {
	harbour, market, zoo := &station{Name: "Harbour"}, &station{Name: "Market"}, &station{Name: "Zoo"}
	harbour.Lines = []*station{market, zoo}
	market.Lines = []*station{zoo}
	zoo.Lines = []*station{harbour}

	data, err := y3.TIER.Marshal(harbour)
	if err != nil {
		return err
	}
	var got station
	if err := y3.TIER.Unmarshal(data, &got); err != nil {
		return err
	}
	fmt.Printf("three stations in %d bytes: % x\n", len(data), data)
	fmt.Println("both lines reach the same Zoo:", got.Lines[0].Lines[0] == got.Lines[1])
	fmt.Println("the line from Zoo leads back to Harbour:", got.Lines[1].Lines[0] == &got)
	return nil
}

func record() error {
	sent := signal{Clear: true, Track: 9, Slope: -25, Way: -1}

	// With its description, a record can be read without its type.
	data, err := y3.TIER.Marshal(sent)
	if err != nil {
		return err
	}
	var members any
	if err := y3.TIER.Unmarshal(data, &members); err != nil {
		return err
	}
	fmt.Printf("described, %d bytes: % x reads as %v\n", len(data), data, members)

	// Without it, only the bits are left.
	bare := y3.TIER.With(y3.NoMetadata())
	if data, err = bare.Marshal(sent); err != nil {
		return err
	}
	var got signal
	if err := bare.Unmarshal(data, &got); err != nil {
		return err
	}
	fmt.Printf("bare, %d bytes: % x reads as %+v\n", len(data), data, got)
	return nil
}
