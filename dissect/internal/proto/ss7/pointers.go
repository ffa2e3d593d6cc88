package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

func (f *format) endsInData() bool {
	return len(f.variable) > 0 && f.variable[len(f.variable)-1] == userData
}

func (f *format) pointerSize() int {
	if f.long {
		return 2
	}
	return 1
}

// target gives the offset that the pointer at an offset leads to, or 0.
func (f *format) target(b []byte, at int) int {
	switch {
	case !f.long && at < len(b) && b[at] != 0:
		return at + int(b[at])
	case f.long && at+1 < len(b) && b[at]|b[at+1] != 0: // counted from its more significant octet
		return at + 1 + int(b[at]) + int(b[at+1])<<8
	}
	return 0
}

// follow gives the parameter that a pointer leads to, or nil. One that overruns b is cut short, and not whole.
func (f *format) follow(b []byte, pointer int) (value []byte, whole bool) {
	at := f.target(b, pointer)
	if at <= 0 || at >= len(b)-1 {
		return nil, false
	}
	start := at + 1
	if f.long && pointer == 7 { // the long data
		start++
	}
	length := lengthOf(b[at:start])
	if value = b[start:]; length > len(value) {
		return value, false
	}
	return value[:length], true
}

// beginsInStep tells whether a pointer leads to where the pointers end, or to where another mandatory parameter does.
func (f *format) beginsInStep(b []byte, pointer int) bool {
	at, start := f.firstPointer(), f.target(b, pointer)
	for range f.variable {
		if value, whole := f.follow(b, at); whole && cap(b)-cap(value)+len(value) == start {
			return true
		}
		at += f.pointerSize()
	}
	if f.optional {
		at += f.pointerSize()
	}
	return at == start
}

// hideIfOutOfStep has the mask hide what a pointer leads to, if that may be the middle of an address or of the data.
func (f *format) hideIfOutOfStep(cx *decode.Context, b []byte, pointer int, value []byte) {
	if !f.beginsInStep(b, pointer) {
		cx.AddAny(field.Data, value)
	}
}

// markStructure claims a pointer for the mask, and the length before the value that it leads to.
func (f *format) markStructure(cx *decode.Context, b []byte, pointer int, value []byte) {
	if pointer+f.pointerSize() > len(b) {
		return
	}
	cx.Add(field.Structure, b[pointer:pointer+f.pointerSize()])
	if value != nil {
		cx.Add(field.Structure, f.lengthBefore(b, pointer, value))
	}
}

// variableAt gives the parameter that a pointer leads to. Only the data may be cut short; for other damage it gives nil.
func (f *format) variableAt(cx *decode.Context, b []byte, pointer int, name byte) []byte {
	value, whole := f.follow(b, pointer)
	if cx.Masking {
		f.markStructure(cx, b, pointer, value)
	}
	if !whole {
		if value == nil || name != userData {
			cx.Malformed(formatSpec, b[min(pointer, len(b)):], "Expected a pointer to a parameter that lies within the message.")
			return nil
		}
		length := f.lengthBefore(b, pointer, value)
		misfit := field.Misfit{Header: value[:0], Length: length, Excess: lengthOf(length) - len(value)}
		cx.Overrun(formatSpec, misfit, "Expected the length of the data to fit the %d bytes that are left.", len(value))
	}
	return value
}

// lengthBefore gives the octets that hold the length of the value which a pointer leads to.
func (f *format) lengthBefore(b []byte, pointer int, value []byte) []byte {
	return b[f.target(b, pointer) : cap(b)-cap(value)]
}

// lengthOf reads a length of one octet, or the two of long data.
func lengthOf(octets []byte) int {
	if len(octets) == 2 {
		return int(octets[0]) | int(octets[1])<<8
	}
	return int(octets[0])
}
