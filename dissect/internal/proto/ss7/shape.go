package ss7

import "starhash/dissect/internal/decode"

// sccpShape says how well bytes fit the form of an SCCP message. A higher one fits better.
type sccpShape uint8

const (
	notSCCP sccpShape = iota
	// looseSCCP has a known type, and pointers that lead to parameters within it.
	looseSCCP
	// startsAsSCCP has a parameter right after its pointers, but may be damaged or cut short further on.
	startsAsSCCP
	// paddedSCCP is exactSCCP with a checksum of MTP2 after it.
	paddedSCCP
	// exactSCCP has no octet that belongs to no parameter.
	exactSCCP
)

func formatOf(b []byte) *format {
	if len(b) == 0 || int(b[0]) >= len(formats) || formats[b[0]].name == "" {
		return nil
	}
	return &formats[b[0]]
}

// firstPointer gives the offset at which the fixed parameters end.
func (f *format) firstPointer() int {
	at := 1
	for _, name := range f.fixed {
		at += fixedSizes[name]
	}
	return at
}

// isSCCP tells whether b has a known message type, and pointers that lead to parameters within it.
func isSCCP(b []byte) bool { return shapeOf(b) >= paddedSCCP || hasParameters(b) }

func hasParameters(b []byte) bool {
	f := formatOf(b)
	if f == nil {
		return false
	}
	at := f.firstPointer()
	for i := range f.variable {
		if value, whole := f.follow(b, at+i*f.pointerSize()); len(value) == 0 || !whole {
			return false
		}
	}
	return at <= len(b) && (f.variable != nil || len(b) <= at+1 || f.optional && b[at] == 1)
}

func shapeOf(b []byte) sccpShape {
	f := formatOf(b)
	if f == nil {
		return notSCCP
	}
	first := f.firstPointer()
	afterPointers := first + len(f.variable)*f.pointerSize()
	used, adjoins, whole := 0, false, true
	if f.optional {
		if start := f.target(b, afterPointers); start != 0 {
			used, whole = optionalSize(b, start)
		}
		afterPointers += f.pointerSize()
	}
	for i := range f.variable {
		pointer := first + i*f.pointerSize()
		start := f.target(b, pointer)
		value, fits := f.follow(b, pointer)
		adjoins, whole = adjoins || start == afterPointers, whole && fits && len(value) > 0 && start >= afterPointers
		used += cap(b) - cap(value) - start + len(value)
	}
	switch spare := len(b) - afterPointers - used; {
	case whole && spare == 0 && (adjoins || f.variable == nil):
		return exactSCCP
	case whole && spare == checksumSize && (adjoins || f.variable == nil):
		return paddedSCCP
	case adjoins:
		return startsAsSCCP
	case hasParameters(b):
		return looseSCCP
	}
	return notSCCP
}

// optionalSize counts the octets of an optional part, with the zero that ends it.
func optionalSize(b []byte, start int) (size int, whole bool) {
	at := start
	for at+1 < len(b) && b[at] != 0 {
		at += 2 + int(b[at+1])
	}
	return at + 1 - start, at < len(b) && b[at] == 0
}

// detectSCCP is not certain of a message without parameters of variable size, which any bytes of that length would fit.
func detectSCCP(b []byte) decode.Evidence {
	if shapeOf(b) >= paddedSCCP && formatOf(b).variable != nil {
		return decode.Certain
	}
	return decode.Impossible
}
