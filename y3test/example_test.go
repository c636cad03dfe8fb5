package y3test_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/y3test"
)

// printer stands in for the *testing.T of your test, and prints its failures.
type printer struct{ testing.TB }

func (printer) Helper()                           {}
func (printer) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

var t printer

func ExampleLock() {
	// The committed file was written when Celsius was a float32.
	type Reading struct {
		Sensor  string
		Celsius float64
	}
	y3test.Lock(t, "testdata/example.lock", y3.Y3, Reading{})
	// Output:
	// y3test: old data would not survive this change.
	// testdata/example.lock:8: y3test_test.Reading.Celsius changed from float32 to float64 (entry "y3 y3test_test.Reading").
	// 	Old values would be read as other numbers, with no error.
	// 	Keep the field as it was, and add one with a new name and number for the new form.
	// To give up the old data on purpose, delete the entry from the file, and run:
	// 	Y3_LOCK=update go test ./...
}

func ExampleCheck() {
	type Session struct {
		User    string
		Started time.Time
		Token   string `json:"-"`
	}
	y3test.Check(t, y3.Y3, Session{User: "u1", Started: time.Now(), Token: "secret"})
	// Output:
	// y3test: y3test_test.Session.Token does not come back whole from y3: it was "secret", and came back as ""
}
