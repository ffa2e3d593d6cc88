// Package ber reads the elements of X.690's basic encoding rules.
package ber

import (
	"fmt"
	"strconv"
	"strings"
)

// MaxDepth bounds the nesting of elements. MAP's own types need less than 20.
const MaxDepth = 48

// Tag is a class and a number, without the constructed bit.
type Tag uint32

// The classes other than universal; add the number.
const (
	Application Tag = 1 << 30
	Context     Tag = 2 << 30
	Private     Tag = 3 << 30
	maxNumber   Tag = 1<<30 - 1
)

// Universal tags.
const (
	Boolean       Tag = 1
	Integer       Tag = 2
	BitString     Tag = 3
	OctetString   Tag = 4
	Null          Tag = 5
	OID           Tag = 6
	External      Tag = 8
	Enumerated    Tag = 10
	UTF8String    Tag = 12
	Sequence      Tag = 16
	Set           Tag = 17
	NumericString Tag = 18
	IA5String     Tag = 22
)

func (t Tag) String() string {
	return fmt.Sprintf("[%s%d]", [...]string{"UNIVERSAL ", "APPLICATION ", "", "PRIVATE "}[t>>30], uint32(t&maxNumber))
}

// header gives these in place of a length. tooLong is for one that it did not read to its end.
const indefinite, tooLong = -1, 1 << 30

// header reads a tag and a length. Size is 0 if they cannot be read.
func header(b []byte) (tag Tag, lengthAt, size, length int) {
	if len(b) < 2 {
		return 0, 0, 0, 0
	}
	tag, lengthAt = Tag(b[0]&0x1f), 1
	if tag == 0x1f { // X.690 8.1.2.4
		tag = 0
		for more := true; more; lengthAt++ {
			if lengthAt+1 >= len(b) || tag > maxNumber>>7 {
				return 0, 0, 0, 0
			}
			tag, more = tag<<7|Tag(b[lengthAt]&0x7f), b[lengthAt] >= 0x80
		}
	}
	tag |= Tag(b[0]>>6) << 30
	first := int(b[lengthAt])
	size = lengthAt + 1
	switch {
	case first < 0x80:
		return tag, lengthAt, size, first
	case first == 0x80:
		return tag, lengthAt, size, indefinite
	}
	for range first & 0x7f {
		if size == len(b) || length > len(b) {
			return tag, lengthAt, size, tooLong
		}
		length, size = length<<8|int(b[size]), size+1
	}
	return tag, lengthAt, size, length
}

// endOfContents finds the two zero octets that close an indefinite length, or gives -1.
func endOfContents(b []byte) int {
	for at, open := 0, 1; ; {
		tag, _, size, length := header(b[at:])
		switch {
		case size == 0 || length > len(b)-at-size:
			return -1
		case length == indefinite:
			open, length = open+1, 0
		case tag == 0 && length == 0:
			if open--; open == 0 {
				return at
			}
		}
		at += size + length
	}
}

// Plain tells that b is a run of elements which is intact at every depth. It says no to
// the forms that are seldom used: long tags, indefinite lengths, and lengths above 255.
func Plain(b []byte) bool { return plain(b, 0) }

func plain(b []byte, depth int) bool {
	for len(b) > 1 {
		first, length, size := b[0], int(b[1]), 2
		if length >= 0x80 {
			if length != 0x81 || len(b) == 2 {
				return false
			}
			length, size = int(b[2]), 3
		}
		if first&0x1f == 0x1f || size+length > len(b) || first&0x20 != 0 && (depth == MaxDepth || !plain(b[size:size+length], depth+1)) {
			return false
		}
		b = b[size+length:]
	}
	return len(b) == 0
}

// Int reads the contents of an INTEGER of one to eight octets.
func Int(content []byte) (n int64, ok bool) {
	if len(content) == 0 || len(content) > 8 {
		return 0, false
	}
	n = int64(int8(content[0]))
	for _, octet := range content[1:] {
		n = n<<8 | int64(octet)
	}
	return n, true
}

// FormatOID gives the contents of an OBJECT IDENTIFIER in dotted form.
func FormatOID(content []byte) string {
	var arcs []string
	var arc uint64
	for _, octet := range content {
		if arc = arc<<7 | uint64(octet&0x7f); octet >= 0x80 {
			continue
		}
		if arcs == nil {
			root := min(arc/40, 2)
			arcs, arc = append(arcs, strconv.FormatUint(root, 10)), arc-40*root
		}
		arcs, arc = append(arcs, strconv.FormatUint(arc, 10)), 0
	}
	return strings.Join(arcs, ".")
}
