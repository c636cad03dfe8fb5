package proto

import (
	"math"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

// protobuf-go has no memory budget. So before it gets any input under MaxMemory, the records
// are walked to estimate what it will allocate.

// These sizes are generous, and allow for what a growing slice leaves behind.
const (
	messageCost = 128 // This is for the struct's own words, and its place in a list or map.
	fieldCost   = 24  // This is for each field that the message declares.
	recordCost  = 48
	numberCost  = 8 // This is for each byte of a packed list.
)

// checkCost holds input that protobuf-go is to read as a whole to MaxMemory.
func (o *UnmarshalOptions) checkCost(b []byte, m Message) error {
	if o.MaxMemory > 0 && o.cost(b, m, o.depth()) > o.MaxMemory {
		return o.outOfMemory()
	}
	return nil
}

func (o *UnmarshalOptions) cost(b []byte, m Message, depth int) int {
	e := estimate{resolver: o.Resolver}
	if o.Resolver == nil {
		e.resolver = protoregistry.GlobalTypes
	}
	// An extension starts protobuf-go's count of levels again, so the walk goes deeper than asked.
	e.addBody(b, m.ProtoReflect().Descriptor(), max(depth, protowire.DefaultRecursionLimit))
	return int(min(e.bytes, math.MaxInt))
}

type estimate struct {
	resolver protoregistry.ExtensionTypeResolver
	bytes    uint64
}

// addBody counts the records of a message up to the end of b or of a group, and returns what
// follows. It stops at a malformed record, as protobuf-go will.
func (e *estimate) addBody(b []byte, message protoreflect.MessageDescriptor, depth int) []byte {
	if depth < 0 {
		e.bytes += uint64(len(b)) * messageCost
		return nil
	}
	for len(b) > 0 {
		number, wireType, size := protowire.ConsumeTag(b)
		if size < 0 {
			return nil
		}
		if b = b[size:]; wireType == protowire.EndGroupType {
			break
		}
		field := e.fieldOf(message, number)
		e.bytes += recordCost
		if wireType == protowire.StartGroupType && field != nil && field.Kind() == protoreflect.GroupKind {
			b = e.addMessage(b, field.Message(), depth)
			continue
		}
		if size = protowire.ConsumeFieldValue(number, wireType, b); size < 0 {
			return nil
		}
		switch isLen := wireType == protowire.BytesType && field != nil; {
		case isLen && field.Kind() == protoreflect.MessageKind:
			body, _ := protowire.ConsumeBytes(b)
			e.addMessage(body, field.Message(), depth)
		case isLen && field.IsList() && field.Kind() != protoreflect.StringKind && field.Kind() != protoreflect.BytesKind:
			e.bytes += uint64(size) * numberCost
		default:
			e.bytes += uint64(size)
		}
		b = b[size:]
	}
	return b
}

func (e *estimate) addMessage(b []byte, message protoreflect.MessageDescriptor, depth int) []byte {
	e.addStruct(message)
	if message.IsMapEntry() {
		// The value is allocated even if the entry lacks it.
		if value := message.Fields().ByNumber(2); value != nil && value.Message() != nil {
			e.addStruct(value.Message())
		}
	}
	return e.addBody(b, message, depth-1)
}

func (e *estimate) addStruct(message protoreflect.MessageDescriptor) {
	e.bytes += messageCost + fieldCost*uint64(message.Fields().Len())
}

// fieldOf returns the field or extension that has the number, or nil.
func (e *estimate) fieldOf(message protoreflect.MessageDescriptor, number protowire.Number) protoreflect.FieldDescriptor {
	if field := message.Fields().ByNumber(number); field != nil || !message.ExtensionRanges().Has(number) {
		return field
	}
	extension, err := e.resolver.FindExtensionByNumber(message.FullName(), number)
	if err != nil {
		return nil
	}
	return extension.TypeDescriptor()
}
