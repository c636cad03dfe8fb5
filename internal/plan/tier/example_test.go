package tier_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"log"

	"github.com/y3/y3"
)

// Lua's default encoder writes every table as a MAP. Text keys fill a struct by the names
// of its fields, and the keys 1 to n fill a slice.
func Example_luaTable() {
	// This is {name = "a", scores = {10}}.
	data, _ := hex.DecodeString("12041000080800" + "02" + "29056e616d6500" + "29026100" + "290773636f72657300" +
		"120410000808000126000000000000f03f260000000000002440")
	var player struct {
		Name   string
		Scores []int
	}
	if err := y3.TIERLua.Unmarshal(data, &player); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", player)
	// Output: {Name:a Scores:[10]}
}

// A union struct reads whichever message comes next on a stream.
func Example_nextMessage() {
	type Ping struct{ Seq int }
	type Chat struct{ Text string }
	type Message struct {
		_    struct{} `tier:"union"`
		Ping *Ping
		Chat *Chat
	}
	var stream bytes.Buffer
	enc := y3.TIER.NewEncoder(&stream)
	for _, m := range []Message{{Chat: &Chat{"hello"}}, {Ping: &Ping{7}}} {
		if err := enc.Encode(m); err != nil {
			log.Fatal(err)
		}
	}

	dec := y3.TIER.NewDecoder(&stream)
	for m := new(Message); dec.Decode(m) == nil; {
		switch {
		case m.Ping != nil:
			fmt.Println("ping", m.Ping.Seq)
		case m.Chat != nil:
			fmt.Println("chat", m.Chat.Text)
		}
	}
	// Output:
	// chat hello
	// ping 7
}
