package mask

import (
	"iter"
	"strings"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/xml"
)

// This file holds the treatments of protocols that are written in characters. Their results are printable.

const (
	hidden = 'x'
	// separators divide the words of headers, URIs and XML tags.
	separators    = " \t\r\n<>\"'=;,:/@?&[]()"
	decimalDigits = "0123456789"
)

func (w *writer) blankPrintable(v value) {
	if v.Def == field.Printable {
		hideText(w.copyOf(v.Raw), v.Raw, hidden)
	}
}

// hideText keeps line ends, and the white space that folds a line.
func hideText(out, original []byte, standIn byte) {
	for i, octet := range original {
		folds := i > 0 && original[i-1] == '\n' && (octet == ' ' || octet == '\t')
		if out[i] = standIn; octet == '\r' || octet == '\n' || folds {
			out[i] = octet
		}
	}
}

// percentOctets gives each octet of a text with the characters that stand for it.
func percentOctets(b []byte) iter.Seq2[rune, []byte] {
	return func(yield func(rune, []byte) bool) {
		for rest := b; len(rest) > 0; {
			octet, size := coding.PercentOctet(rest)
			if !yield(rune(octet), rest[:size]) {
				return
			}
			rest = rest[size:]
		}
	}
}

func isDecimal(b []byte) bool { return strings.Trim(string(b), decimalDigits) == "" }

func keepWords(def *field.Def, out, original []byte) {
	start, end := 0, 0
	endWord := func() {
		switch word := original[start:end]; {
		case def.Knows(coding.PercentDecoded(word)):
			copy(out[start:], word)
		case isDecimal(word):
			fill(out[start:end], '0')
		default:
			fill(out[start:end], hidden)
		}
	}
	for octet, written := range percentOctets(original) {
		if strings.ContainsRune(separators, octet) {
			endWord()
			start = end + copy(out[end:], written)
		}
		end += len(written)
	}
	endWord()
}

func (w *writer) replaceToken(v value, out []byte) {
	const longestCount = 5
	switch {
	case !isDecimal(v.Raw):
		w.pseudonyms.writeToken(out, v.Raw, "abcdefghijklmnopqrstuvw")
	case v.Def.Privacy == field.Count && len(v.Raw) <= longestCount:
		copy(out, v.Raw)
	default:
		w.pseudonyms.writeToken(out, v.Raw, decimalDigits)
	}
}

// replaceWrittenDigits writes the pseudonym that the same digits get in TBCD.
func (w *writer) replaceWrittenDigits(v value, out []byte) {
	var digits []byte
	for octet := range percentOctets(v.Raw) {
		if strings.ContainsRune(decimalDigits, octet) {
			digits = append(digits, byte(octet-'0'))
		}
	}
	if v.Def.Privacy == field.IMSIText {
		digits = w.pseudonyms.imsi(digits)
	} else {
		digits = w.pseudonyms.number(digits)
	}
	for octet, written := range percentOctets(v.Raw) {
		switch copy(out, written); {
		case strings.ContainsRune(decimalDigits, octet):
			// A digit is also the last character of its percent-encoding.
			out[len(written)-1], digits = '0'+digits[0], digits[1:]
		case !strings.ContainsRune("+-.() ", octet):
			fill(out[:len(written)], hidden)
		}
		out = out[len(written):]
	}
}

// replaceWrittenText is replaceText for XML and URIs. Each octet of a hidden character becomes a stand-in.
func (w *writer) replaceWrittenText(v value, out []byte) {
	characters := percentOctets(v.Raw)
	if v.Def.Privacy == field.XMLText {
		characters = xml.Characters(v.Raw)
	}
	fill(out, hidden)
	for character, written := range characters {
		if character == xml.Delimiter {
			w.keep(written)
		}
	}
	text, spans := splitWritten(characters)
	hide := make([]bool, len(text))
	w.markPrivate(v, text, hide)
	write := func(standIn byte) {
		for i, written := range spans {
			if hide[i] {
				fill(w.copyOf(written), standIn)
			} else {
				w.keep(written)
			}
		}
	}
	write(standIns[0])
	write(standIns[w.Flow.variant(out, v.Raw)%len(standIns)])
}

// splitWritten gives the characters of a text, and the octets that stand for each.
func splitWritten(characters iter.Seq2[rune, []byte]) (text []rune, spans [][]byte) {
	for character, written := range characters {
		if character != xml.Delimiter {
			text, spans = append(text, character), append(spans, written)
		}
	}
	return text, spans
}
