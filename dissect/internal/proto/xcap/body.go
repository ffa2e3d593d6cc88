package xcap

import (
	"bytes"
	"strconv"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/reassembly"
	"starhash/dissect/internal/text/mime"
)

var chunkSizeField = field.Uint("http.chunk_size", "Chunk size", field.NoValue)

// body is the content of a message, without its chunk sizes.
type body struct {
	content []byte
	// unreadable tells that there is more than content, or that it is compressed or of a type that XCAP does not use.
	unreadable bool
}

func isChunked(head *mime.Head) bool {
	return bytes.HasSuffix(bytes.ToLower(head.Get("Transfer-Encoding")), []byte("chunked"))
}

// chunk is a piece of a chunked body (RFC 9112 7.1). The last has no data.
type chunk struct{ size, data []byte }

type chunkOutcome uint8

const (
	chunkWhole chunkOutcome = iota
	chunkUnfinished
	chunkBroken
)

// nextChunk reads one. The last takes the trailer along.
func nextChunk(b []byte) (c chunk, rest []byte, outcome chunkOutcome) {
	const sizeBits = 24
	line, rest, ended := mime.Line(b)
	if !ended {
		return c, nil, chunkUnfinished
	}
	c.size, _, _ = bytes.Cut(line, []byte{';'})
	c.size = mime.Trim(c.size)
	size, err := strconv.ParseUint(string(c.size), 16, sizeBits)
	switch {
	case err != nil:
		return c, nil, chunkBroken
	case int(size) > len(rest):
		return c, nil, chunkUnfinished
	}
	c.data = rest[:size]
	for line, rest, ended = mime.Line(rest[size:]); size == 0 && ended && len(line) > 0; {
		line, rest, ended = mime.Line(rest)
	}
	switch {
	case !ended:
		return c, nil, chunkUnfinished
	case len(line) > 0:
		return c, nil, chunkBroken
	}
	return c, rest, chunkWhole
}

// chunkedSize gives the size of the chunked body that b begins, or more than len(b) if it goes on. A broken one takes all of b.
func chunkedSize(b []byte) int {
	for rest := b; ; {
		c, after, outcome := nextChunk(rest)
		switch rest = after; {
		case outcome == chunkUnfinished:
			return len(b) + 1
		case outcome == chunkBroken, len(c.data) == 0:
			return len(b) - len(rest)
		}
	}
}

func readBody(cx *decode.Context, head *mime.Head) body {
	read := body{content: head.Body, unreadable: cx.Missing > 0}
	written := head.Get("Content-Length")
	length, hasLength := mime.Decimal(written)
	switch {
	case isChunked(head) && len(head.Body) > 0:
		var whole bool
		read.content, whole = joinChunks(cx, head.Body)
		read.unreadable = read.unreadable || !whole
	case written != nil && !hasLength:
		cx.Malformed("RFC 9112 6.3", written, "Expected a number as Content-Length.")
	case length+int64(len(head.StartLine)+len(head.Block)) > longestMessage && len(head.Body) == 0:
		cx.Malformed("RFC 9112 6.3", written, "Expected a message of at most %d bytes, which is the limit.", longestMessage)
		read.unreadable = true
	}
	cx.AddAny(fileData, read.content)
	encoding := head.Get("Content-Encoding")
	if encoding != nil && !mime.Is(encoding, "identity") || !mayBeXCAP(head.Get("Content-Type"), read.content) {
		read.unreadable = true
	}
	return read
}

// mayBeXCAP allows for senders that give the wrong type, or none. It rules out an error page.
func mayBeXCAP(contentType, content []byte) bool {
	if bytes.Contains(bytes.ToLower(contentType), []byte("html")) {
		return false
	}
	_, isFlag := parseFlag(content)
	return isXML(contentType) || isFlag || bytes.Contains(content, []byte("simservs"))
}

// joinChunks gives the content of a chunked body, as far as it can be read.
func joinChunks(cx *decode.Context, b []byte) (content []byte, whole bool) {
	joined := new(reassembly.Joined)
	for !whole {
		c, rest, outcome := nextChunk(b)
		if outcome != chunkWhole {
			cx.Malformed("RFC 9112 7.1", b, "Expected a chunk's size in hex, so many bytes, and a line end.")
			break
		}
		cx.Number(chunkSizeField, c.size, int64(len(c.data)))
		cx.Add(field.Syntax, c.size)
		if afterSize := b[cap(b)-cap(c.size)+len(c.size):]; afterSize[0] == ';' {
			cx.Add(field.Syntax, afterSize[:1])
		}
		if b, whole = rest, len(c.data) == 0; !whole {
			content, joined.Data = c.data, append(joined.Data, c.data...)
			joined.Pieces = append(joined.Pieces, reassembly.Piece{Frame: cx.Frame, Offset: uint32(cx.Place(c.data).Offset), Length: uint32(len(c.data))})
		}
	}
	if len(joined.Pieces) > 1 {
		// Through the join, the mask gives each chunk its share of the masked content.
		content, cx.Joins = cx.AddSource("Chunked body", joined.Data), append(cx.Joins, joined)
		cx.Add(field.Printable, content)
	}
	return content, whole
}
