package mime

import (
	"bytes"
	"iter"
)

// Is compares ASCII text without regard to case.
func Is(b []byte, word string) bool {
	if len(b) != len(word) {
		return false
	}
	for i, octet := range b {
		if octet != word[i] && lower(octet) != lower(word[i]) {
			return false
		}
	}
	return true
}

func lower(octet byte) byte {
	if octet >= 'A' && octet <= 'Z' {
		return octet + 'a' - 'A'
	}
	return octet
}

// IsSpace tells the white space of a head, which includes line ends.
func IsSpace(octet byte) bool {
	return octet <= ' ' && (octet == ' ' || octet == '\t' || octet == '\r' || octet == '\n')
}

// Trim removes the white space around b. Unlike bytes.TrimSpace, it keeps the place of an empty result.
func Trim(b []byte) []byte {
	start, end := 0, len(b)
	for end > 0 && IsSpace(b[end-1]) {
		end--
	}
	for start < end && IsSpace(b[start]) {
		start++
	}
	return b[start:end]
}

var inToken = func() (table [256]bool) {
	for _, octet := range []byte("!#$%&'*+-.^_`|~0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz") {
		table[octet] = true
	}
	return table
}()

// IsToken tells whether b can be the name of a method or a header (RFC 9110 5.6.2).
func IsToken(b []byte) bool {
	for _, octet := range b {
		if !inToken[octet] {
			return false
		}
	}
	return len(b) > 0
}

// Decimal reads a number without a sign that fits in 32 bits.
func Decimal(b []byte) (n int64, ok bool) {
	for _, digit := range b {
		if n = 10*n + int64(digit-'0'); digit < '0' || digit > '9' || n >= 1<<32 {
			return 0, false
		}
	}
	return n, len(b) > 0
}

// Index finds the first separator that is neither in a quoted string nor in angle brackets, or gives -1.
func Index(b []byte, separator byte) int {
	if bytes.IndexByte(b, separator) < 0 {
		return -1 // as for most lists, which have one member
	}
	for at := 0; at < len(b); at++ {
		switch b[at] {
		case separator:
			return at
		case '<':
			size := bytes.IndexByte(b[at:], '>')
			if size < 0 {
				return -1
			}
			at += size
		case '"':
			for at++; at < len(b) && b[at] != '"'; at++ {
				if b[at] == '\\' {
					at++
				}
			}
		}
	}
	return -1
}

// Split gives the trimmed pieces between such separators: the members of a list, or a value and its parameters.
func Split(b []byte, separator byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for at := Index(b, separator); at >= 0; at = Index(b, separator) {
			if !yield(Trim(b[:at])) {
				return
			}
			b = b[at+1:]
		}
		yield(Trim(b))
	}
}

// Parameter gives the value, without its quotes, of a parameter that follows a semicolon. It is nil if there is none.
func Parameter(value []byte, name string) []byte {
	for parameter := range Split(value, ';') {
		if len(parameter) <= len(name) || !Is(parameter[:len(name)], name) {
			continue
		}
		if given, found := bytes.CutPrefix(Trim(parameter[len(name):]), []byte{'='}); found {
			return Unquote(Trim(given))
		}
	}
	return nil
}

// Unquote removes the quotes around b, if it has them.
func Unquote(b []byte) []byte {
	if len(b) >= 2 && b[0] == '"' && b[len(b)-1] == '"' {
		return b[1 : len(b)-1]
	}
	return b
}

// MediaType gives the value of Content-Type without its parameters.
func MediaType(contentType []byte) []byte {
	mediaType, _, _ := bytes.Cut(contentType, []byte{';'})
	return Trim(mediaType)
}
