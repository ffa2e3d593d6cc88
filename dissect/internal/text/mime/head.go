// Package mime reads the form that SIP and HTTP share: a start line, headers,
// an empty line and a body, which may have parts. All that it gives are plain
// sub-slices of the input, so a field.Tree can locate them.
package mime

import (
	"bytes"
	"fmt"
)

// The limits of a message.
const (
	MaxHeadSize = 32 << 10
	MaxHeaders  = 256
	MaxParts    = 16
)

// Error tells what was expected at some bytes. Its text holds nothing of the input.
type Error struct {
	At   []byte
	Text string
}

// Header is one header with its continuation lines.
type Header struct {
	// Line includes the line end. Value has no white space around it.
	Line, Name, Value []byte
}

// Head is what comes before a body. Reading into it again reuses its memory.
type Head struct {
	// StartLine has no line end. It is empty in the head of a part.
	StartLine []byte
	Headers   []Header
	// Block holds all header lines and the empty one, and Body whatever follows them.
	Block, Body []byte
}

// Line cuts off the first line, without its CR LF or bare LF. ended is false if b stops within it.
func Line(b []byte) (line, rest []byte, ended bool) {
	end := bytes.IndexByte(b, '\n')
	if end < 0 {
		return b, b[len(b):], false
	}
	if line = b[:end]; end > 0 && b[end-1] == '\r' {
		line = b[:end-1]
	}
	return line, b[end+1:], true
}

// HeadSize gives the size of the head that b begins, with its empty line. It is 0 if none ends within MaxHeadSize.
func HeadSize(b []byte) int {
	b = b[:min(len(b), MaxHeadSize)]
	for rest := b; ; {
		line, after, ended := Line(rest)
		if !ended {
			return 0
		}
		if rest = after; len(line) == 0 {
			return len(b) - len(rest)
		}
	}
}

// Read reads a start line and headers. It skips lines that are no headers, and reports the first thing that is wrong.
func (h *Head) Read(b []byte) *Error {
	line, rest, _ := Line(b)
	err := h.read(rest, MaxHeadSize-(len(b)-len(rest)))
	h.StartLine = line
	return err
}

// ReadHeaders is Read for the head of a part, which has no start line.
func (h *Head) ReadHeaders(b []byte) *Error { return h.read(b, MaxHeadSize) }

func (h *Head) read(b []byte, room int) (first *Error) {
	*h = Head{Headers: h.Headers[:0], Block: b, Body: b[len(b):]}
	fail := func(at []byte, text string) *Error {
		if first == nil {
			first = &Error{at, text}
		}
		return first
	}
	for rest := b; ; {
		line, after, ended := Line(rest)
		for ended && len(line) > 0 && len(after) > 0 && (after[0] == ' ' || after[0] == '\t') {
			_, after, ended = Line(after)
		}
		whole := rest[:len(rest)-len(after)]
		switch {
		case len(b)-len(after) > room:
			return fail(rest, fmt.Sprintf("Expected at most %d bytes of headers, which is the limit.", MaxHeadSize))
		case !ended:
			return fail(rest, "Expected an empty line after the headers.")
		case len(line) == 0:
			h.Block, h.Body = b[:len(b)-len(after)], after
			return first
		case len(h.Headers) == MaxHeaders:
			return fail(rest, fmt.Sprintf("Expected at most %d headers, which is the limit.", MaxHeaders))
		}
		colon := bytes.IndexByte(whole, ':')
		if name := Trim(whole[:max(colon, 0)]); IsToken(name) {
			h.Headers = append(h.Headers, Header{})
			header := &h.Headers[len(h.Headers)-1]
			header.Line, header.Name, header.Value = whole, name, Trim(whole[colon+1:])
		} else {
			first = fail(whole, "Expected a header's name and a colon.")
		}
		rest = after
	}
}

// Get gives the value of the first header of a name, or nil.
func (h *Head) Get(name string) []byte {
	for i := range h.Headers {
		if Is(h.Headers[i].Name, name) {
			return h.Headers[i].Value
		}
	}
	return nil
}

// SplitStartLine gives the method, target and version of a request, or the version, status and reason of a response.
func SplitStartLine(line []byte) (first, second, third []byte) {
	first, rest, _ := bytes.Cut(line, []byte{' '})
	second, third, _ = bytes.Cut(Trim(rest), []byte{' '})
	return first, second, Trim(third)
}
