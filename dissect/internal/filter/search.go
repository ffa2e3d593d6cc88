package filter

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	invisible   = regexp.MustCompile(`\p{Cf}`)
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
	words := strings.Fields(text)
	if literal, ok := numberOrKeys(text); ok {
		return &Search{literal.expression, literal.reading, numberAdvice}
	}
	literal := textTerm(text)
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
	meant, found, namesSubscriber := understand(words)
	if !found {
		return &Search{literal.expression, literal.reading, spellingAdvice(words) + subjectAdvice}
	}
	// Nobody who names a subscriber is quoting a text.
	if namesSubscriber {
		return &Search{meant.expression, meant.reading, numberAdvice}
	}
	// A text that has the very words is found too, as "Payment failed" is.
	if len(words) == 1 {
		literal = valueTerm(text)
	}
	return &Search{"(" + meant.expression + ") || " + literal.expression, meant.reading + "; or else " + literal.reading, spellingAdvice(words) + subjectAdvice}
}

const numberAdvice = "Try a shorter part of it, such as up to nine digits of a number, or a code without its #."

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
func understand(words []string) (meant term, found, namesSubscriber bool) {
	var text []string
	var parts []term
	takeLast := func(among ...string) bool {
		taken := len(text) > 0 && slices.Contains(among, strings.ToLower(text[len(text)-1]))
		if taken {
			text = text[:len(text)-1]
		}
		return taken
	}
	takesNumbers := hasTerm(words)
	for len(words) > 0 {
		part, length := leadingTerm(words, takesNumbers)
		if length == 0 {
			text, words = append(text, words[0]), words[1:]
			continue
		}
		namesSubscriber = namesSubscriber || isSubscriber(strings.Join(words[:length], " "))
		if takeLast("not", "without") {
			part = term{"!(" + part.expression + ")", "not " + part.reading}
		}
		for takeLast(joiningWords...) {
		}
		either := found && takeLast("or")
		if len(text) > 0 {
			parts = append(parts, textTerm(strings.Join(text, " ")))
		}
		if last := len(parts) - 1; either {
			parts[last] = term{"(" + parts[last].expression + ") || (" + part.expression + ")", parts[last].reading + " or " + part.reading}
		} else {
			parts = append(parts, part)
		}
		text, words, found = nil, words[length:], true
	}
	if len(text) > 0 {
		parts = append(parts, textTerm(strings.Join(text, " ")))
	}
	return allOf(parts), found, namesSubscriber
}

func allOf(parts []term) term {
	var expressions, readings []string
	for _, part := range parts {
		expressions = append(expressions, "("+part.expression+")")
		readings = append(readings, part.reading)
	}
	return term{strings.Join(expressions, " && "), strings.Join(readings, ", and ")}
}

func isSubscriber(text string) bool { return isWholeNumber(text) || isTMSI(text) }

// hasTerm reports whether words hold a subject, keys or a whole number, or are only numbers with "or" between them.
func hasTerm(words []string) bool {
	onlyNumbers := true
	for i, word := range words {
		if _, length := leadingTerm(words[i:], false); length > 0 {
			return true
		}
		onlyNumbers = onlyNumbers && (phoneNumber.MatchString(word) || strings.EqualFold(word, "or"))
	}
	return onlyNumbers
}

// leadingTerm reads what words begin with. A short number is a term only beside others: in "Reply 1 to accept" it is text.
func leadingTerm(words []string, takesNumbers bool) (part term, length int) {
	if part, length = leadingSubject(words); length > 0 {
		return part, length
	}
	for length < len(words) && phoneNumber.MatchString(words[length]) {
		length++
	}
	length = max(length, 1)
	text := strings.Join(words[:length], " ")
	if part, ok := numberOrKeys(text); ok && (takesNumbers || dialled.MatchString(text) || isSubscriber(text)) {
		return part, length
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
