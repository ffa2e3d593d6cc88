package filter

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	invisible   = regexp.MustCompile(`\p{Cf}`)
	phoneNumber = regexp.MustCompile(`^(tel:)?[(+]*\d[\d\s\p{Zs}\p{Pd}()/.]*$`)
	nonDigits   = regexp.MustCompile(`\D`)
	dialled     = regexp.MustCompile(`^[*#][\d*#+]*$`)
	plainWords  = regexp.MustCompile(`^[\pL\pM\d][\pL\pM\d\s\p{Zs}'’:,?-]*$`)
	quotedWords = regexp.MustCompile(`^["“„'‘«]([^"“”„]+)["”“'’»]$`)
)

// searchFor gives the filter that searches for a bare number, key sequence or words, or "" for other text.
func searchFor(text string) string {
	const longest = 200
	if text = strings.TrimSpace(invisible.ReplaceAllString(text, "")); len(text) > longest {
		return ""
	}
	inside := quotedWords.FindStringSubmatch(text)
	if inside != nil {
		text = inside[1]
	}
	anyOf := func(operator, value string, names ...string) string {
		tail := " " + operator + " " + strconv.Quote(value)
		return strings.Join(names, tail+" || ") + tail
	}
	switch {
	case phoneNumber.MatchString(text) && strings.Count(text, ".") != 3:
		digits := nonDigits.ReplaceAllString(strings.Replace(text, "(0)", "", 1), "")
		// A number may be written with a trunk or international prefix.
		number := digits[min(len(digits)-len(strings.TrimLeft(digits, "0")), 2, len(digits)-1):]
		if len(digits) == 15 {
			number = digits
		}
		return anyOf("contains", digits, "tx.imsi", "tx.tmsi", "e212.imsi") + " || " + anyOf("contains", number, "tx.msisdn", "tx.mmi", "tx.text",
			"e164.msisdn", "gsm_map.address.digits", "gsm_a.dtap.cld_party_bcd_num", "gsm_a.dtap.clg_party_bcd_num")
	case phoneNumber.MatchString(text):
		return "ip.addr == " + text
	case dialled.MatchString(text):
		return anyOf("contains", text, "tx.mmi")
	case inside == nil && (!plainWords.MatchString(text) || looksLikeFilter(text)):
		return ""
	}
	return anyOf("matches", regexp.QuoteMeta(text), "tx.text", "tx.op", "tx.error", "tx.outcome", "tx.finding", "tx.interface", "tx.tmsi", "tx.node")
}

// looksLikeFilter tells words such as "tcap and" from words such as "terms and conditions".
func looksLikeFilter(text string) bool {
	hasOperator, hasField := false, false
	for word := range strings.FieldsSeq(text) {
		hasOperator, hasField = hasOperator || symbolFor[strings.ToLower(word)] != "", hasField || Lookup(word) != nil
	}
	return hasOperator && hasField
}
