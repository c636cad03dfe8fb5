package y3_test

import (
	"fmt"

	"github.com/y3/y3"
)

// This is the README's first snippet.
func Example_readme() {
	type Reading struct {
		Sensor  string  `y3:"seq=1"`
		Celsius float32 `y3:"seq=2"`
	}

	data, err := y3.Marshal(&Reading{"boiler", 71.5})
	fmt.Printf("% x %v\n", data, err)

	var reading Reading
	err = y3.Unmarshal(data, &reading)
	fmt.Println(reading, err)

	var celsius float32
	err = y3.Get(data, &celsius, 2) // This reads field 2, and skips the rest.
	fmt.Println(celsius, err)
	// Output:
	// 01 06 62 6f 69 6c 65 72 02 02 42 8f <nil>
	// {boiler 71.5} <nil>
	// 71.5 <nil>
}
