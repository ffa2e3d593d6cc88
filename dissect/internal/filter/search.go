package filter

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	invisible   = regexp.MustCompile(`\p{Cf}`)
	phoneNumber = regexp.MustCompile(`^(tel:)?[(+]*\d[\d\s\p{Zs}\p{Pd}()/.]*$`)
	nonDigits   = regexp.MustCompile(`\D`)
	dialled     = regexp.MustCompile(`^[*#][\d*#+]*$`)
	plainWord   = regexp.MustCompile(`^[\pL\pM\d'’:,?-]+$`)
	quotedWords = regexp.MustCompile(`^["“„'‘«]([^"“”„]+)["”“'’»]$`)
)

// Search is text that is no filter, and how it was understood.
type Search struct {
	// Expression is the filter that it stands for, and Reading that filter in words.
	Expression, Reading string
	// Advice says what to try if it finds nothing.
	Advice string
}

// searchFor reads a number, a key sequence or words. It gives nil for other text.
func searchFor(text string) *Search {
	const longest = 200
	if text = strings.TrimSpace(invisible.ReplaceAllString(text, "")); len(text) > longest || text == "" {
		return nil
	}
	inside := quotedWords.FindStringSubmatch(text)
	if inside != nil {
		text = inside[1]
	}
	if literal, ok := numberOrKeys(text); ok {
		return &Search{literal.expression, literal.reading, "Try a shorter part of it, such as the last digits of a number, or a code without its prefix and its #."}
	}
	words, literal := strings.Fields(text), textTerm(text)
	if inside != nil {
		return &Search{literal.expression, literal.reading, "Try fewer words, or leave the quotes out to search by subject."}
	}
	if looksLikeFilter(words) || slices.ContainsFunc(words, func(word string) bool {
		return !plainWord.MatchString(word) && !phoneNumber.MatchString(word) && !dialled.MatchString(word)
	}) {
		return nil
	}
	if isValue(text) {
		literal = valueTerm(text)
		return &Search{literal.expression, literal.reading, subjectAdvice}
	}
	meant, found := understand(words)
	if !found {
		return &Search{literal.expression, literal.reading, spellingAdvice(words) + subjectAdvice}
	}
	// A text that has the very words is found too, as "Payment failed" is.
	if len(words) == 1 {
		literal = valueTerm(text)
	}
	return &Search{"(" + meant.expression + ") || " + literal.expression, meant.reading + "; or else " + literal.reading, spellingAdvice(words) + subjectAdvice}
}

const subjectAdvice = "Try fewer words, a number, keys such as *100#, or a subject such as ussd, forwarding, barring, calls, failed or HLR."

// spellingAdvice offers the subject that a word is close to, if there is one.
func spellingAdvice(words []string) string {
	const shortest = 5
	for _, word := range words {
		if _, known := subjects()[subjectKey(word)]; known || len(word) < shortest {
			continue
		}
		if nearest := Nearest(word, slices.Sorted(maps.Keys(subjects()))); nearest != "" && distance(strings.ToLower(word), nearest) <= len(word)/4 {
			return "Did you mean “" + nearest + "”? "
		}
	}
	return ""
}

func anyOf(operator, value string, names ...string) string {
	tail := " " + operator + " " + strconv.Quote(value)
	return strings.Join(names, tail+" || ") + tail
}

func numberOrKeys(text string) (literal term, ok bool) {
	switch {
	case phoneNumber.MatchString(text) && strings.Count(text, ".") != 3:
		digits := nonDigits.ReplaceAllString(strings.Replace(text, "(0)", "", 1), "")
		digits = cmp.Or(digits, "0") // all of it may have been "(0)"
		// A number may be written with a trunk or international prefix.
		number := digits[min(len(digits)-len(strings.TrimLeft(digits, "0")), 2, len(digits)-1):]
		if len(digits) == 15 {
			number = digits
		}
		return term{
			anyOf("contains", digits, "tx.imsi", "tx.tmsi", "e212.imsi") + " || " + anyOf("contains", number, "tx.msisdn", "tx.mmi", "tx.text",
				"e164.msisdn", "gsm_map.address.digits", "gsm_a.dtap.cld_party_bcd_num", "gsm_a.dtap.clg_party_bcd_num"),
			"an identity, a number or a text with the digits " + number,
		}, true
	case phoneNumber.MatchString(text):
		return term{"ip.addr == " + text, "to or from the IP address " + text}, true
	case dialled.MatchString(text):
		return term{anyOf("contains", text, "tx.mmi"), "keys that contain " + text}, true
	}
	return term{}, false
}

// namingFields hold USSD texts, and the names that a transaction has in the specifications.
var namingFields = []string{"tx.text", "tx.op", "tx.error", "tx.outcome", "tx.finding", "tx.interface", "tx.tmsi"}

func valueTerm(text string) term {
	return term{anyOf("matches", regexp.QuoteMeta(text), namingFields...), "a USSD text or a name with “" + text + "”"}
}

// textTerm also finds what a row says.
func textTerm(text string) term {
	fields := slices.Concat(namingFields, []string{"tx.request", "tx.answer", "tx.node"})
	return term{anyOf("matches", regexp.QuoteMeta(text), fields...), "a text, a request, an answer or a name with “" + text + "”"}
}

// isValue tells a word that is itself an outcome, an interface, an operation, an error or a rule. It stands for that alone.
func isValue(text string) bool {
	for _, name := range namingFields {
		for _, use := range Lookup(name) {
			for _, value := range use.Def.Names {
				if strings.EqualFold(value, text) {
					return true
				}
			}
		}
	}
	return false
}

// joiningWords mean nothing before a subject, a number or keys, as in "failed at the HLR".
var joiningWords = []string{"and", "at", "the", "on", "in", "of", "to", "from", "for", "with", "by", "that", "all"}

// understand reads words as subjects, numbers, keys and texts, which must all hold. "or" and "not" work before
// any of the first three. found is false if the words are only a text.
func understand(words []string) (meant term, found bool) {
	var text []string
	add := func(part term, either bool) {
		switch {
		case meant.expression == "":
			meant = term{"(" + part.expression + ")", part.reading}
		case either:
			meant = term{"(" + meant.expression + " || " + part.expression + ")", meant.reading + " or " + part.reading}
		default:
			meant = term{meant.expression + " && (" + part.expression + ")", meant.reading + ", and " + part.reading}
		}
	}
	takeLast := func(among ...string) bool {
		taken := len(text) > 0 && slices.Contains(among, strings.ToLower(text[len(text)-1]))
		if taken {
			text = text[:len(text)-1]
		}
		return taken
	}
	for len(words) > 0 {
		part, length := leadingTerm(words, found || slices.ContainsFunc(words, isTerm))
		if length == 0 {
			text, words = append(text, words[0]), words[1:]
			continue
		}
		if takeLast("not", "without") {
			part = term{"!(" + part.expression + ")", "not " + part.reading}
		}
		for takeLast(joiningWords...) {
		}
		either := found && takeLast("or")
		if len(text) > 0 {
			add(textTerm(strings.Join(text, " ")), false)
		}
		add(part, either)
		text, words, found = nil, words[length:], true
	}
	if len(text) > 0 {
		add(textTerm(strings.Join(text, " ")), false)
	}
	return meant, found
}

// isTerm tells a subject or keys.
func isTerm(word string) bool {
	_, length := leadingTerm([]string{word}, false)
	return length > 0
}

// leadingTerm reads what words begin with. A number is a term only beside others: in "Reply 1 to accept" it is text.
func leadingTerm(words []string, takesNumbers bool) (part term, length int) {
	if part, length = leadingSubject(words); length > 0 {
		return part, length
	}
	if dialled.MatchString(words[0]) {
		part, _ = numberOrKeys(words[0])
		return part, 1
	}
	for takesNumbers && length < len(words) && phoneNumber.MatchString(words[length]) {
		length++
	}
	if length > 0 {
		if part, ok := numberOrKeys(strings.Join(words[:length], " ")); ok {
			return part, length
		}
	}
	return term{}, 0
}

// looksLikeFilter tells words such as "tcap and" from words such as "terms and conditions".
func looksLikeFilter(words []string) bool {
	hasOperator, hasField := false, false
	for _, word := range words {
		hasOperator, hasField = hasOperator || symbolFor[strings.ToLower(word)] != "", hasField || Lookup(word) != nil
	}
	return hasOperator && hasField
}
