package sip

import (
	"bytes"
	"strings"

	"starhash/dissect/internal/reassembly"
	"starhash/dissect/internal/text/mime"
)

const (
	version = "SIP/2.0"
	methods = "ACK BYE CANCEL INFO INVITE MESSAGE NOTIFY OPTIONS PRACK PUBLISH REFER REGISTER SUBSCRIBE UPDATE"
)

// openings holds, by their first letter, the ways that a message can begin. A scheme tells SIP's OPTIONS from HTTP's.
var openings = func() (table [256][]string) {
	table[version[0]] = []string{version + " "}
	for _, method := range strings.Fields(methods) {
		for _, scheme := range []string{"sip", "tel:", "urn:"} {
			table[method[0]] = append(table[method[0]], method+" "+scheme)
		}
	}
	return table
}()

// opening counts the bytes of b that agree with the start of a message, and tells whether they are enough to be sure.
func opening(b []byte) (agreeing int, sure bool) {
	if len(b) == 0 {
		return 0, false
	}
	for _, candidate := range openings[b[0]] {
		size := 1
		for size < min(len(b), len(candidate)) && mime.Is(b[size:size+1], candidate[size:size+1]) {
			size++
		}
		if agreeing = max(agreeing, size); size == len(candidate) {
			return size, true
		}
	}
	return agreeing, false
}

func beginsMessage(b []byte) bool {
	_, sure := opening(b)
	return sure
}

func mayBeginMessage(b []byte) bool {
	agreeing, sure := opening(b)
	return sure || agreeing == len(b)
}

// lineEnds counts the bytes of a keep-alive that b begins with (RFC 5626 3.5.1).
func lineEnds(b []byte) int { return len(b) - len(bytes.TrimLeft(b, "\r\n")) }

// framer is the reassembly.Framer of SIP (RFC 3261 18.3). A keep-alive counts
// as a message of its own, and so do bytes that begin none, up to the next that does.
type framer struct{}

func (framer) Size(b []byte) int {
	if size := lineEnds(b); size > 0 {
		return size
	}
	if agreeing, sure := opening(b); !sure && agreeing < len(b) {
		return nextMessage(b, max(agreeing, 1))
	}
	switch size := mime.HeadSize(b); {
	case size > 0:
		return size + bodySize(b[:size])
	case len(b) >= mime.MaxHeadSize:
		return len(b)
	}
	return len(b) + 1
}

// bodySize gives the first Content-Length of a head. It is 0 for one that is missing, or that no message within the limits has.
func bodySize(head []byte) int {
	const longest = 1 << 16
	for rest := head; len(rest) > 0; {
		var line []byte
		line, rest, _ = mime.Line(rest)
		name, value, _ := bytes.Cut(line, []byte{':'})
		if name = bytes.TrimRight(name, " \t"); !mime.Is(name, "Content-Length") && !mime.Is(name, "l") {
			continue
		}
		if len(mime.Trim(value)) == 0 { // folded onto the next line
			value, _, _ = mime.Line(rest)
		}
		if size, _ := mime.Decimal(mime.Trim(value)); size <= longest {
			return int(size)
		}
		break
	}
	return 0
}

func nextMessage(b []byte, from int) int {
	for from < len(b) && !beginsMessage(b[from:]) {
		from++
	}
	return from
}

func (f framer) Fit(b []byte) reassembly.Fit {
	// Line ends alone may as well be the end of a head.
	fit := reassembly.Partial
	for b = b[lineEnds(b):]; len(b) > 0; b = b[lineEnds(b):] {
		if !mayBeginMessage(b) {
			return reassembly.Broken
		}
		size := f.Size(b)
		if size > len(b) {
			return reassembly.Partial
		}
		fit, b = reassembly.Exact, b[size:]
	}
	return fit
}

func (framer) Resync(b []byte) int {
	if mayBeginMessage(b[lineEnds(b):]) {
		return 0
	}
	return nextMessage(b, 1)
}
