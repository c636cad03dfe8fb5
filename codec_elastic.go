package y3

import elasticplan "github.com/y3/y3/internal/plan/elastic"

// Elastic speaks the Elastic specification: an optional two-byte message number,
// then Protocol Buffers. Without the number it talks to any protobuf peer.
var Elastic = newCodec("elastic", elasticplan.Format{})
