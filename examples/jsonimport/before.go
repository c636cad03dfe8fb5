package main

import (
	"encoding/json"
	"io"
)

func storeBefore(w io.Writer, o order) error { return json.NewEncoder(w).Encode(o) }
