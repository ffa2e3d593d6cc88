package xcap

import (
	"bytes"
	"strings"

	"starhash/dissect/internal/reassembly"
	"starhash/dissect/internal/text/mime"
)

const (
	versionPrefix = "HTTP/1."
	// longestMessage is what reassembly can hold.
	longestMessage = 1 << 16
	// longestSmallBody is held whatever it is.
	longestSmallBody = 2048
)

var methods = []string{"GET", "PUT", "DELETE", "POST", "HEAD", "OPTIONS", "PATCH"}

// starts holds what a message may begin with. A target's first characters tell HTTP from SIP.
var starts = func() []string {
	all := []string{versionPrefix}
	for _, method := range methods {
		all = append(all, method+" /", method+" http")
	}
	return all
}()

// compareStarts tells whether b begins with one of the starts, and whether it may do so once more bytes have come.
func compareStarts(b []byte) (begins, mayBegin bool) {
	for _, start := range starts {
		if size := min(len(b), len(start)); size == 0 || b[0] == start[0] && string(b[:size]) == start[:size] {
			if mayBegin = true; size == len(start) {
				return true, true
			}
		}
	}
	return false, mayBegin
}

func beginsMessage(b []byte) bool {
	begins, _ := compareStarts(b)
	return begins
}

func mayBeginMessage(b []byte) bool {
	_, mayBegin := compareStarts(b)
	return mayBegin
}

// recognize claims a stream on any port, even by a first segment of a few octets, unless SIP may begin so too.
func recognize(b []byte) bool {
	begins, mayBegin := compareStarts(b)
	return begins || mayBegin && len(b) > 0 && b[0] != 'O'
}

// framer is the reassembly.Framer of HTTP/1.1 (RFC 9112 6.3). A body that cannot be
// Ut's is not held: its message ends with the head, and the body passes as bytes between messages.
type framer struct{ head mime.Head }

func (f *framer) Size(b []byte) int {
	if !mayBeginMessage(b) {
		return f.Resync(b)
	}
	headSize := mime.HeadSize(b)
	switch {
	case headSize == 0 && len(b) >= mime.MaxHeadSize:
		return len(b)
	case headSize == 0:
		return len(b) + 1
	}
	_ = f.head.Read(b[:headSize]) // the decoder reports what is wrong
	return headSize + f.bodySize(b[headSize:], longestMessage-headSize)
}

// bodySize gives the size of the body that follows the head at hand, or more than len(b) if that cannot be told yet.
func (f *framer) bodySize(b []byte, room int) int {
	first, second, _ := mime.SplitStartLine(f.head.StartLine)
	isResponse := bytes.HasPrefix(first, []byte(versionPrefix))
	status, _ := mime.Decimal(second)
	if isResponse && (status < statusOK || status == statusNoContent || status == statusNotModified) {
		return 0
	}
	wanted := status >= statusRedirected || isResponse && isXML(f.head.Get("Content-Type"))
	if !isResponse {
		_, wanted = parsePath(second)
	}
	length, hasLength := mime.Decimal(f.head.Get("Content-Length"))
	switch chunked := isChunked(&f.head); {
	case chunked && (wanted || f.head.Get("Content-Type") == nil):
		return chunkedSize(b)
	case chunked:
		return 0
	case hasLength && length <= int64(room) && (wanted || length <= longestSmallBody):
		return int(length)
	case !hasLength && isResponse && wanted:
		return f.Resync(b) // it runs to the end of the connection, but only what came with the head is read
	}
	return 0
}

func (f *framer) Fit(b []byte) reassembly.Fit {
	for len(b) > 0 {
		if !mayBeginMessage(b) {
			return reassembly.Broken
		}
		size := f.Size(b)
		if size > len(b) {
			return reassembly.Partial
		}
		b = b[size:]
	}
	return reassembly.Exact
}

// Resync looks for the version, which begins a status line and ends a request line.
func (f *framer) Resync(b []byte) int {
	if mayBeginMessage(b) {
		return 0
	}
	for searched := 0; ; {
		at := bytes.Index(b[searched:], []byte(versionPrefix))
		if at < 0 {
			return len(b)
		}
		if start := requestStart(b[searched:][:at]); start >= 0 {
			return searched + start
		}
		at += searched
		if searched = at + len(versionPrefix); len(b) > searched+1 && b[searched+1] == ' ' {
			return at
		}
	}
}

// requestStart finds the method, if b ends with a method and a target that each have a space after them. Else it gives -1.
func requestStart(b []byte) int {
	line, ends := bytes.CutSuffix(b, []byte{' '})
	space := bytes.LastIndexByte(line, ' ')
	for _, method := range methods {
		if start := space - len(method); ends && start >= 0 && string(line[start:space]) == method && beginsMessage(line[start:]) {
			return start
		}
	}
	return -1
}

// isXML takes XCAP's type for the value of an attribute too.
func isXML(contentType []byte) bool {
	return strings.HasSuffix(strings.ToLower(string(mime.MediaType(contentType))), "xml")
}
