package schema

import "reflect"

// Syntax is what a format tells the tag parser and the type walker about itself.
type Syntax struct {
	Key string // It is the format's key in a struct tag.

	// NumberOption names the option that numbers a field, from MinNumber to
	// MaxNumber. It is empty in a format without numbers.
	NumberOption                      string
	MinNumber, MaxNumber, FirstNumber int
	CountsOn                          bool   // A struct without numbers may count past MaxNumber.
	BareHexNumber                     bool   // A tag may give the number as just 0x10.
	LevelOption                       string // This field option overrides Field.Level.
	NameOption                        string // This field option sets Field.Name.

	FieldOptions  map[string]OptionSpec // These come besides the number, "-", omitempty, omitzero and required.
	StructOptions map[string]OptionSpec

	Embedding Embedding
	Special   []reflect.Type // These are the format's own types, which get the kind Special.

	JSONMethods   bool     // MarshalJSON or UnmarshalJSON makes a type Text.
	FillsAny      bool     // The bytes say enough to decode into an empty interface.
	WidensInAny   bool     // An empty interface gets an int64 for an unsigned integer that fits, and a float64 for a float32.
	EmptyIsNil    bool     // An empty slice or map is written like a nil one.
	Protobuf      bool     // A peer would go by protobuf tags, so they must agree with the positions.
	StreamsBlobs  bool     // Blob has its own kind, and is not converted to []byte.
	Positional    bool     // Fields have no numbers, so RawMessage is Bytes and Unknown is refused.
	NeedsFraming  bool     // An Encoder puts a length before each value, and Marshal does not.
	ReservedNames []string // Register refuses these names.
}

// Embedding is a way to treat embedded structs and json tags.
type Embedding uint8

const (
	// Flatten carries every promoted field. A struct without numbers uses its json tags.
	Flatten Embedding = iota
	// Inherit makes each embedded struct a level with numbers of its own.
	Inherit
	// HideByName flattens as encoding/json does, and always uses json tags.
	HideByName
	// FlattenUntagged flattens a struct unless it has a tag, a json name or
	// struct options. A field without the format's tag uses its json tag.
	FlattenUntagged
)

// Argument is what follows the name of an option.
type Argument uint8

// The arguments.
const (
	NoArgument Argument = iota
	NumberArgument
	TextArgument
)

// An OptionSpec says how one tag option may be spelled.
type OptionSpec struct {
	Argument Argument
	Min, Max uint64   // These bound a NumberArgument.
	Choices  []string // A TextArgument must be one of these, if there are any.

	Ignored  bool // The option belongs to a sister codec, so it is checked and then dropped.
	NoNumber bool // A field with this option takes no number, hides no name and is never flattened.
}

// Options are the parsed options of one tag, by name.
type Options map[string]Option

// An Option is the argument of a tag option.
type Option struct {
	Number uint64
	Text   string
}

// Has reports whether the option was given.
func (o Options) Has(name string) bool {
	_, ok := o[name]
	return ok
}
