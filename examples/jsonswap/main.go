// Jsonswap is a program for encoding/json that writes DsonDoc instead. Only the
// declaration of json has changed: it used to be an import.
package main

import (
	"bytes"
	"fmt"
	"log"
	"time"

	"github.com/y3/y3"
)

var json = y3.DsonDoc

type audit struct {
	Created time.Time `json:"created"`
}

type user struct {
	audit
	Name     string         `json:"name"`
	Nick     string         `json:"nick,omitempty"`
	Password string         `json:"-"`
	Prefs    map[string]any `json:"prefs"`
}

func main() {
	ann := user{
		audit: audit{time.Date(2025, time.March, 14, 9, 26, 53, 0, time.UTC)},
		Name:  "ann", Password: "never written",
		Prefs: map[string]any{"zoom": 1.25, "panes": []any{"log", "map"}},
	}
	data, err := json.Marshal(ann)
	if err != nil {
		log.Fatal(err)
	}
	var back user
	if err := json.Unmarshal(data, &back); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d bytes, as a user: %+v\n", len(data), back)

	var document any
	if err := json.Unmarshal(data, &document); err != nil {
		log.Fatal(err)
	}
	fmt.Println("as a document:", document)

	var stream bytes.Buffer
	enc := json.NewEncoder(&stream)
	for _, v := range []any{ann, map[string]string{"NAME": "bob"}, map[string]string{"role": "admin"}} {
		if err := enc.Encode(v); err != nil {
			log.Fatal(err)
		}
	}
	dec := json.NewDecoder(&stream)
	dec.DisallowUnknownFields()
	for dec.More() {
		var u user
		if err := dec.Decode(&u); err != nil {
			fmt.Println("refused:", err)
			continue
		}
		fmt.Println("from the stream:", u.Name)
	}
}
