package history

import (
	"hash/fnv"
	"slices"
	"sync"

	"starhash/dissect"
	"starhash/internal/service"
)

// A term is a number by which a flow is found: an identity, a forwarding target or a service code. The table of terms
// is ordered by day first, so that writing touches only today's pages however long the history is.

// mostDigits is the length of an IMSI, and the longest of an E.164 number.
const mostDigits = 15

// shortestIndexed is the fewest digits that are looked up as the end of a number.
const shortestIndexed = 7

// termRange holds the terms from low to high, both included.
type termRange struct{ low, high int64 }

// endingWith returns the terms of the numbers that end with the digits of a text. The lowest is that of the text itself.
// A term holds the digits from last to first, four bits each, because a number is written with many prefixes.
func endingWith(text string) termRange {
	var term int64
	free := 4 * mostDigits
	for i := len(text) - 1; i >= 0 && free > 0; i-- {
		if digit := text[i]; digit >= '0' && digit <= '9' {
			free -= 4
			term |= int64(digit-'0'+1) << free
		}
	}
	return termRange{term, term | (1<<free - 1)}
}

func numberTerm(text string) int64 { return endingWith(text).low }

// digitsOf returns the number that a term stands for.
func digitsOf(term int64) string {
	var digits []byte
	for ; term != 0; term >>= 4 {
		if nibble := byte(term & 0xf); nibble != 0 {
			digits = append(digits, '0'+nibble-1)
		}
	}
	return string(digits)
}

// wordTerm returns the term of a TMSI or a service code. It is negative, so it is no number's. Two words may share one.
func wordTerm(text string) int64 {
	if text == "" {
		return 0
	}
	hash := fnv.New32a()
	hash.Write([]byte(text))
	return -1 - int64(hash.Sum32())
}

func exactly(term int64) termRange { return termRange{term, term} }

// termsByColumn holds the columns whose values are terms, with the function that gives a value's term, or 0.
var termsByColumn = map[string]func(string) int64{
	"imsi": numberTerm, "msisdn": numberTerm, "party": numberTerm, "tmsi": wordTerm, "service": wordTerm, "ussd_code": wordTerm,
}

var numberColumn = sync.OnceValue(func() *flowColumn { return dissect.FlowColumns().ByField("tx.number") })

// flowTerm is a term of a flow. For the subscriber's own number, imsi is the term of the IMSI that has it.
type flowTerm struct{ term, imsi int64 }

// termsOf also returns the terms of the nodes' global titles. Those are noted once for each capture.
func termsOf(f *Flow) (terms []flowTerm, titles []int64) {
	add := func(term, imsi int64) {
		if term != 0 && !slices.ContainsFunc(terms, func(known flowTerm) bool { return known.term == term }) {
			terms = append(terms, flowTerm{term, imsi})
		}
	}
	var imsi int64
	for _, t := range f.Legs {
		if t.IMSI != "" {
			imsi = numberTerm(t.IMSI)
			add(imsi, 0)
		}
	}
	for _, t := range f.Legs {
		add(numberTerm(t.MSISDN), imsi)
	}
	for _, t := range f.Legs {
		add(numberTerm(t.Party), 0)
		add(wordTerm(t.TMSI), 0)
		add(wordTerm(service.Dialled(t.MMI)), 0)
	}
	var room [8]string
	for _, t := range f.Legs {
		for _, number := range numberColumn().AppendTexts(room[:0], t) {
			switch isNode := number == t.From.Address || number == t.To.Address; {
			case len(number) < shortestIndexed:
			case isNode && number != t.MSISDN && number != t.IMSI:
				titles = append(titles, numberTerm(number))
			default:
				add(numberTerm(number), 0)
			}
		}
	}
	return terms, titles
}
