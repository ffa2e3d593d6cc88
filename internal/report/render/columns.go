package render

import (
	"slices"
	"time"
	"unicode/utf8"
)

// Listings have hundreds of thousands of rows, and laying them out with fmt would take longer than decoding them.

func appendSpaces(b []byte, count int) []byte {
	const spaces = "                                "
	for ; count > 0; count -= len(spaces) {
		b = append(b, spaces[:min(count, len(spaces))]...)
	}
	return b
}

func widthOf(text string) int {
	if printablePrefix(text) == len(text) {
		return len(text)
	}
	return utf8.RuneCountInString(text)
}

// appendLeft appends a cell that is aligned to the left, and the space after it. A longer text widens the cell.
func appendLeft(b []byte, text string, width int) []byte {
	return appendSpaces(append(b, text...), max(width-widthOf(text), 0)+1)
}

// appendRight is appendLeft for a cell that is aligned to the right.
func appendRight(b []byte, text string, width int) []byte {
	return append(append(appendSpaces(b, width-widthOf(text)), text...), ' ')
}

// appendClock appends the time of day, with one to nine decimals.
func appendClock(b []byte, t time.Time, decimals int) []byte {
	hour, minute, second := t.Clock()
	b = append(appendDigits(b, hour, 2), ':')
	b = append(appendDigits(b, minute, 2), ':')
	b = append(appendDigits(b, second, 2), '.')
	return appendDigits(b, t.Nanosecond(), 9)[:len(b)+decimals]
}

// appendDigits appends so many last digits of n, which fits 32 bits.
func appendDigits(b []byte, n, count int) []byte {
	b = slices.Grow(b, count)[:len(b)+count]
	digits, rest := b[len(b)-count:], uint32(n)
	for at := len(digits) - 1; at >= 0; at, rest = at-1, rest/10 {
		digits[at] = '0' + byte(rest%10)
	}
	return b
}
