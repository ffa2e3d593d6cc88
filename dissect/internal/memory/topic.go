// Package memory keeps what decoders and the correlator know from one recording to the next.
//
// Knowledge is a set of facts. Each is an entry of some table, as a key and a few numbers. A recording
// holds only the facts that its own packets ask for, so it does not grow with what is known.
//
// Recordings are kept for years. So a topic's name and keys never change, and its value only gains fields at the end.
package memory

import (
	"starhash/dissect/internal/container"
	"starhash/dissect/internal/record"
)

// Topic is a table whose entries outlive a recording.
type Topic struct {
	Name string
	// Limit and Life are as in container.Table.
	Limit int
	Life  int64
	// Early tells that the copies at the start of a recording need the facts too. Most would make a copy seem a repeat.
	Early bool
	// Each visits the entries. A value is never empty, and is valid during the call only.
	Each func(visit func(key uint64, value []byte))
	// Set takes in a fact, whose value may be any bytes. An empty one removes the entry.
	Set func(owner container.Timed, key uint64, value string)
	// Recall is the table's hook.
	Recall *container.Recall
}

// Coding writes or reads the value of an entry. It reads over the value that the table has, which
// may be the zero value. An entry of which it writes nothing is not remembered.
type Coding[V any] func(*record.Coder, *V)

// Of makes a topic of a table.
func Of[K ~uint64, V comparable](name string, table *container.Table[K, V], code Coding[V]) Topic {
	t := Topic{Name: name, Recall: &table.Recall}
	t.Limit, t.Life = table.Bounds()
	t.Each = func(visit func(uint64, []byte)) {
		var c record.Coder
		var value V
		for key, held := range table.All {
			c.Data, value = c.Data[:0], held
			code(&c, &value)
			if len(c.Data) > 0 {
				visit(uint64(key), c.Data)
			}
		}
	}
	t.Set = func(owner container.Timed, key uint64, value string) {
		var entry V
		if value != "" {
			entry = table.Get(K(key))
			code(record.ReaderOf(value), &entry)
		}
		table.Put(owner, K(key), entry)
	}
	return t
}

// OfSet makes a topic of a table that only tells which keys were seen.
func OfSet(name string, table *container.Table[uint64, bool]) Topic {
	return Of(name, table, record.Bool).AlsoEarly()
}

// AlsoEarly sets Early.
func (t Topic) AlsoEarly() Topic {
	t.Early = true
	return t
}

// OnlyCorrecting is for a table whose entries the copies must rebuild. Its facts only put right what those lack.
func (t Topic) OnlyCorrecting() Topic {
	t.Life, t.Recall = 0, new(container.Recall)
	return t
}
