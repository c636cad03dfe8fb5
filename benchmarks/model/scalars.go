package model

import (
	"encoding/hex"
	"fmt"
	"slices"
)

// MarshalBinary returns the bytes of a copy, as the common UUID packages do.
func (id ID) MarshalBinary() ([]byte, error) { return id[:], nil }

// UnmarshalBinary takes exactly 16 bytes.
func (id *ID) UnmarshalBinary(data []byte) error {
	if len(data) != len(id) {
		return fmt.Errorf("an ID has %d bytes, not %d", len(id), len(data))
	}
	copy(id[:], data)
	return nil
}

// MarshalText returns hexadecimal digits.
func (id ID) MarshalText() ([]byte, error) {
	return hex.AppendEncode(make([]byte, 0, 2*len(id)), id[:]), nil
}

// UnmarshalText takes exactly 32 hexadecimal digits.
func (id *ID) UnmarshalText(text []byte) error {
	if len(text) != 2*len(id) {
		return fmt.Errorf("an ID has %d digits, not %d", 2*len(id), len(text))
	}
	_, err := hex.Decode(id[:], text)
	return err
}

// Level is an enumeration that is written by name.
type Level int

// Levels holds the name of each Level.
var Levels = []string{"debug", "info", "warning", "error"}

// MarshalText returns the level's name.
func (l Level) MarshalText() ([]byte, error) { return []byte(Levels[l]), nil }

// UnmarshalText takes one of Levels.
func (l *Level) UnmarshalText(text []byte) error {
	i := slices.Index(Levels, string(text))
	if i < 0 {
		return fmt.Errorf("unknown level %q", text)
	}
	*l = Level(i)
	return nil
}
