// Package record writes values into flat records and reads them back. One function lists a
// type's fields for both ways, so the two cannot disagree. The format may change with any build.
package record

import "encoding/binary"

// Coder either writes or reads.
type Coder struct {
	// Reading tells which. Data holds what was written, or what is left to read.
	Reading bool
	Data    []byte
	// text is the whole record while reading, so that all its strings share one allocation.
	text string
}

// Reader starts to read a record that a Coder wrote, and that a checksum has vouched for.
func Reader(data []byte) Coder { return Coder{Reading: true, Data: data, text: string(data)} }

// Uint codes an unsigned number.
func Uint[T ~uint8 | ~uint16 | ~uint32 | ~uint64](c *Coder, n *T) {
	if !c.Reading {
		c.Data = binary.AppendUvarint(c.Data, uint64(*n))
		return
	}
	value, size := binary.Uvarint(c.Data)
	*n, c.Data = T(value), c.Data[size:]
}

// Int codes a signed number.
func Int[T ~int | ~int32 | ~int64](c *Coder, n *T) {
	if !c.Reading {
		c.Data = binary.AppendVarint(c.Data, int64(*n))
		return
	}
	value, size := binary.Varint(c.Data)
	*n, c.Data = T(value), c.Data[size:]
}

// Bool codes a flag.
func Bool(c *Coder, flag *bool) {
	n := uint8(0)
	if *flag {
		n = 1
	}
	if Uint(c, &n); c.Reading {
		*flag = n != 0
	}
}

// String codes a text.
func String[T ~string](c *Coder, text *T) {
	size := uint64(len(*text))
	if Uint(c, &size); !c.Reading {
		c.Data = append(c.Data, *text...)
		return
	}
	*text, c.Data = T(c.text[len(c.text)-len(c.Data):][:size]), c.Data[size:]
}

// Length codes the length of a list, and makes room for it when reading. The caller then codes each item.
func Length[T any](c *Coder, list *[]T) {
	count := uint64(len(*list))
	if Uint(c, &count); c.Reading && count > 0 {
		*list = make([]T, count)
	}
}

// Present codes whether a pointer is set, and makes room for its value when reading. If so, the caller then codes the value.
func Present[T any](c *Coder, pointer **T) bool {
	present := *pointer != nil
	if Bool(c, &present); c.Reading && present {
		*pointer = new(T)
	}
	return present
}

// Dictionary numbers the descriptions that many records share, such as those of operations.
type Dictionary[T any] struct {
	// Entries is stored once, beside the records.
	Entries []*T
	numbers map[string]uint64
}

// Code codes a pointer, which may be nil, as its number. name identifies an entry. Once the
// dictionary is full it gives false, and the caller must code the value in the record itself.
func (d *Dictionary[T]) Code(c *Coder, pointer **T, name func(*T) string) bool {
	const none, inRecord, first, mostEntries = 0, 1, 2, 4096
	number := uint64(none)
	if entry := *pointer; !c.Reading && entry != nil {
		if number = d.numbers[name(entry)]; number == none && len(d.Entries) == mostEntries {
			number = inRecord
		} else if number == none {
			if d.numbers == nil {
				d.numbers = map[string]uint64{}
			}
			number, d.Entries = first+uint64(len(d.Entries)), append(d.Entries, entry)
			d.numbers[name(entry)] = number
		}
	}
	switch Uint(c, &number); {
	case c.Reading && number == inRecord:
		*pointer = new(T)
	case c.Reading && number >= first:
		*pointer = d.Entries[number-first]
	}
	return number != inRecord
}
