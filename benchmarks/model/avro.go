package model

import _ "embed" // for AvroSchemas

// AvroSchemas is a union of the Avro records for this package's types.
//
//go:embed model.avsc
var AvroSchemas string
