package y3_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"time"

	"github.com/y3/y3"
)

// These tags suit a Java or C# peer that has its default settings.
func Example_dsonPeer() {
	type Visit struct {
		Counts map[string]int32 `dson:"name=counts,pairs"` // The peer reads a map as pairs.
		At     time.Time        `dson:"name=at,timestamp"` // This is an Instant in Java.
		Bytes  int64            `dson:"name=bytes"`        // A uint32 could turn negative there.
	}
	data, err := y3.DsonDoc.Marshal(Visit{Counts: map[string]int32{"a": 1}, At: time.Unix(1, 0), Bytes: 1 << 31})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", data)
	// Output:
	// f823000000f006636f756e7473050000003001610801700261740100100562797465738080808008
}

// A registered class names itself, so a stream can carry messages of several types.
func Example_dsonNextMessage() {
	type Login struct{ User string }
	type Logout struct{ Reason string }
	codec := y3.DsonDoc.With(y3.Register("Login", Login{}), y3.Register("Logout", Logout{}))

	var stream bytes.Buffer
	enc := codec.NewEncoder(&stream)
	for _, message := range []any{Login{"ada"}, Logout{"idle"}} {
		// Only a value in an interface gets its class name, so pass the interface's address.
		if err := enc.Encode(&message); err != nil {
			log.Fatal(err)
		}
	}

	for dec := codec.NewDecoder(&stream); ; {
		var message any
		if err := dec.Decode(&message); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		switch m := message.(type) {
		case Login:
			fmt.Println("login of", m.User)
		case Logout:
			fmt.Println("logout:", m.Reason)
		}
	}
	// Output:
	// login of ada
	// logout: idle
}
