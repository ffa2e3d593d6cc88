// Package record writes values into flat records and reads them back. One function lists a
// type's fields for both ways, so the two cannot disagree. Any bytes can be read: past their
// end all values are zero. Recordings hold records too, so the coding of a value never changes.
package record

import (
	"encoding/binary"
	"math"
)

// Coder either writes or reads.
type Coder struct {
	// Reading tells which. Data holds what was written, or what is left to read.
	Reading bool
	Data    []byte
	// text is the whole record while reading, so that all its strings share one allocation.
	text string
}

// Reader starts to read a record.
func Reader(data []byte) Coder { return Coder{Reading: true, Data: data, text: string(data)} }

// ReaderOf is Reader for a record that was held as a string.
func ReaderOf(text string) *Coder { return &Coder{Reading: true, Data: []byte(text), text: text} }

// skip passes over a number. Where there is none, the record ends.
func (c *Coder) skip(size int) {
	if size <= 0 {
		size = len(c.Data)
	}
	c.Data = c.Data[size:]
}

// Uint codes an unsigned number.
func Uint[T ~uint8 | ~uint16 | ~uint32 | ~uint64](c *Coder, n *T) {
	if !c.Reading {
		c.Data = binary.AppendUvarint(c.Data, uint64(*n))
		return
	}
	value, size := binary.Uvarint(c.Data)
	*n = T(value)
	c.skip(size)
}

// UpTo is Uint for a number that has a highest value. It never reads one above that.
func UpTo[T ~uint8](c *Coder, n *T, highest T) {
	Uint(c, n)
	*n = min(*n, highest)
}

// Int codes a signed number.
func Int[T ~int | ~int32 | ~int64](c *Coder, n *T) {
	if !c.Reading {
		c.Data = binary.AppendVarint(c.Data, int64(*n))
		return
	}
	value, size := binary.Varint(c.Data)
	*n = T(value)
	c.skip(size)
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
	size = min(size, uint64(len(c.Data)))
	*text, c.Data = T(c.text[len(c.text)-len(c.Data):][:size]), c.Data[size:]
}

// Nested codes a record within a record, which can gain fields at its end.
func Nested(c *Coder, code func(*Coder)) {
	if !c.Reading {
		var inner Coder
		code(&inner)
		c.Data = append(binary.AppendUvarint(c.Data, uint64(len(inner.Data))), inner.Data...)
		return
	}
	var text string
	String(c, &text)
	code(ReaderOf(text))
}

// List codes a list. It reads no more items than there are bytes for.
func List[T any](c *Coder, list *[]T, code func(*Coder, *T)) { ListUpTo(c, list, math.MaxInt, code) }

// ListUpTo is List for one that is never longer than most. The record ends at one that claims to be.
func ListUpTo[T any](c *Coder, list *[]T, most int, code func(*Coder, *T)) {
	count := uint64(len(*list))
	Uint(c, &count)
	if !c.Reading {
		for i := range *list {
			code(c, &(*list)[i])
		}
		return
	}
	if count > uint64(most) {
		c.Data = nil
	}
	for *list = nil; count > 0 && len(c.Data) > 0; count-- {
		var none T
		*list = append(*list, none)
		code(c, &(*list)[len(*list)-1])
	}
}

// Length codes the length of a list, and makes room for it when reading. The caller then codes each item.
// It is only for records that a checksum has vouched for.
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
