package xml

import (
	"bytes"
	"iter"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Text gives the value of content or of an attribute, as Characters reads it.
func Text(written []byte) string {
	if bytes.IndexByte(written, '&') < 0 && bytes.IndexByte(written, '<') < 0 && bytes.IndexByte(written, '\r') < 0 && utf8.Valid(written) {
		return string(written)
	}
	return resolve(written)
}

func resolve(written []byte) string {
	var text strings.Builder
	for character := range Characters(written) {
		if character != Delimiter {
			text.WriteRune(character)
		}
	}
	return text.String()
}

// Delimiter is what Characters gives for the brackets of a CDATA section or a comment.
const Delimiter rune = -1

// Characters gives each character with the octets that stand for it. References and CDATA sections are
// resolved, comments are left out, and a literal CR LF or CR is LF (XML 1.0 2.11). Whatever else looks like
// markup stands for itself. Text that is not UTF-8 is read as ISO 8859-1.
func Characters(written []byte) iter.Seq2[rune, []byte] {
	return func(yield func(rune, []byte) bool) {
		r := textReader{
			written: written, isUTF8: utf8.Valid(written),
			lastCDATAEnd: bytes.LastIndex(written, []byte(cdataEnd)), lastCommentEnd: bytes.LastIndex(written, []byte(commentEnd)),
		}
		for r.at < len(written) {
			character, size := r.next()
			if r.at += size; !yield(character, written[r.at-size:r.at]) {
				return
			}
		}
	}
}

type textReader struct {
	written []byte
	at      int
	// A section or a comment that starts after the last end of one is plain text.
	lastCDATAEnd, lastCommentEnd int
	isUTF8, inCDATA, inComment   bool
}

// next reads what stands at r.at, after moving that past the wording of a comment.
func (r *textReader) next() (character rune, size int) {
	switch rest := r.written[r.at:]; {
	case r.inComment:
		r.at, r.inComment = r.at+bytes.Index(rest, []byte(commentEnd)), false
		return Delimiter, len(commentEnd)
	case startsWith(rest, "\r\n"):
		return '\n', 2
	case rest[0] == '\r':
		return '\n', 1
	case r.inCDATA:
		if r.inCDATA = !startsWith(rest, cdataEnd); !r.inCDATA {
			return Delimiter, len(cdataEnd)
		}
	case startsWith(rest, cdataStart) && r.at+len(cdataStart) <= r.lastCDATAEnd:
		r.inCDATA = true
		return Delimiter, len(cdataStart)
	case startsWith(rest, commentStart) && r.at+len(commentStart) <= r.lastCommentEnd:
		r.inComment = true
		return Delimiter, len(commentStart)
	case rest[0] == '&':
		return reference(rest)
	}
	if r.isUTF8 {
		return utf8.DecodeRune(r.written[r.at:])
	}
	return rune(r.written[r.at]), 1
}

var predefined = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// reference reads what begins with an ampersand. If that is no known reference, it is the ampersand itself.
func reference(b []byte) (character rune, size int) {
	const longest = 16
	name, _, ended := bytes.Cut(b[1:min(len(b), longest)], []byte{';'})
	character, known := predefined[string(name)]
	if digits, numeric := bytes.CutPrefix(name, []byte{'#'}); numeric {
		base := 10
		if startsWith(digits, "x") {
			base, digits = 16, digits[1:]
		}
		n, err := strconv.ParseUint(string(digits), base, 21)
		character, known = rune(n), err == nil && utf8.ValidRune(rune(n))
	}
	if !ended || !known {
		return '&', 1
	}
	return character, len(name) + len("&;")
}
