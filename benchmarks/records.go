package main

// The everyday records: IDs, times, optional fields and prose.

import (
	"fmt"
	"time"

	"github.com/y3/y3/benchmarks/model"
)

var (
	logLines = madeUp("log", rotation, faker.logLine)

	records = []workload{
		madeUp("account", rotation, faker.account),
		madeUp("payment", rotation, faker.payment),
		logLines,
		madeUp("article", rotation, faker.article),
	}
)

func (f faker) account() *model.Account {
	return &model.Account{
		ID: f.id(), Tenant: f.id(), Email: fmt.Sprint(f.word(), f.IntN(1e4), "@example.com"), Name: f.words(2, 3),
		Phone: maybe(f, 50, fmt.Sprint("+49", 1e9+f.Int64N(1e9))), Age: maybe(f, 60, 18+f.Int32N(70)),
		Password: f.bytes(60), Roles: several(f, 1, 3, faker.word), Active: f.IntN(10) > 0,
		Created: f.time(), Updated: f.time(), LastLogin: maybe(f, 80, f.time()), Deleted: maybe(f, 5, f.time()),
	}
}

func (f faker) payment() *model.Payment {
	return &model.Payment{
		ID: f.id(), From: f.id(), To: f.id(), Amount: f.money(), Fee: maybe(f, 40, f.money()),
		Rate: maybe(f, 20, 0.5+f.Float64()), Reference: f.words(0, 6),
		Booked: f.zonedTime(), Settled: maybe(f, 70, f.zonedTime()), Checksum: f.Uint64(),
	}
}

func (f faker) logLine() *model.LogLine {
	return &model.LogLine{
		At: f.time(), Level: f.level(), Service: f.word(), Message: f.words(3, 20), Trace: f.id(), Span: f.Uint64(),
		Took: time.Duration(f.Int64N(2e9)), Status: pick(f, 0, 200, 200, 200, 404, 503),
		Error: maybe(f, 10, f.words(4, 12)), Fields: f.pairs(0, 5),
	}
}

func (f faker) article() *model.Article {
	return &model.Article{
		ID: f.Int64N(1e9), Writer: f.id(), Title: f.words(4, 10), Summary: f.prose(1, 3), Body: f.prose(8, 50),
		Tags: several(f, 1, 5, faker.word), Published: f.zonedTime(), Edited: maybe(f, 30, f.zonedTime()),
		Comments: several(f, 0, 8, faker.comment),
	}
}

func (f faker) comment() model.Comment {
	return model.Comment{
		ID: f.Int64N(1e10), Parent: maybe(f, 40, 1+f.Int64N(1e10)), Writer: f.words(1, 2), Text: f.prose(1, 4),
		Score: f.Int32N(60) - 10, At: f.time(),
	}
}
