package json

import (
	"errors"
	"reflect"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/jsonrules"
	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
)

const codecName = "json"

var (
	writePlans = bridge.NewPlans(dson.JSONWriter, jsonrules.ForWriting().Describe)
	readPlans  = bridge.NewPlans(dson.JSONReader, jsonrules.ForReading().Describe)

	writeConfig = newConfig(dson.JSONWriter, writePlans)
	readConfig  = func() plan.Config {
		c := newConfig(dson.JSONReader, readPlans)
		c.ValidateUTF8 = true // Under AsJSON, this repairs text and does not refuse it.
		return c
	}()
)

func newConfig(format plan.Format, plans plan.Resolver) plan.Config {
	return plan.Config{
		Name: codecName, Format: format, Types: plans, AsJSON: true, NaNKeys: true,
		MaxDepth: plan.DefaultMaxDepth, MaxSize: plan.DefaultMaxSize,
	}
}

// inputError returns the error for Dson that cannot be read into v. Like JSON text, malformed
// input gives a *SyntaxError. A limit has no counterpart in encoding/json, and gives a *y3.Error.
func inputError(input []byte, v any, err error) error {
	if !errors.Is(err, y3.ErrLimit) {
		return jsontext.SyntaxError(input, err)
	}
	return libraryError(v, err)
}

func libraryError(v any, err error) error {
	f := fault.Located(err, reflect.TypeOf(v))
	return &y3.Error{Codec: codecName, Path: f.Path(), Offset: int64(max(f.Offset, 0)), Type: f.Type, Err: f.Err}
}
