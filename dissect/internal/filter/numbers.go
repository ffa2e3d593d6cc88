package filter

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

var (
	phoneNumber = regexp.MustCompile(`^(tel:)?[(+]*\d[\d\s\p{Zs}\p{Pd}()/.]*$`)
	nonDigits   = regexp.MustCompile(`\D`)
	dialled     = regexp.MustCompile(`^[*#][\d*#+]*$`)
	serviceCode = regexp.MustCompile(`^[*#]{1,3}\d{1,4}#$`)
	hexOfTMSI   = regexp.MustCompile(`^[\da-fA-F]{8}$`)
)

// wholeNumber is the fewest digits that are taken for a whole number, which may lack its country code. Fewer may be any part of one.
const wholeNumber = 10

// numbersOfFrames hold numbers that only a list of frames is searched for, since a frame may belong to no flow.
var numbersOfFrames = []string{
	"e212.imsi", "e164.msisdn", "gsm_map.address.digits", "gsm_a.dtap.cld_party_bcd_num", "gsm_a.dtap.clg_party_bcd_num",
}

// numberOrKeys reads a phone number, an IMSI, a TMSI, an IP address or keys.
func numberOrKeys(text string) (literal term, ok bool) {
	switch {
	case phoneNumber.MatchString(text) && strings.Count(text, ".") != 3:
		return numberTerm(text), true
	case phoneNumber.MatchString(text):
		return term{"ip.addr == " + text, "to or from the IP address " + text}, true
	case serviceCode.MatchString(text):
		return term{anyOf("==", text, "tx.service"), "the service code " + text + ", whatever follows it"}, true
	case dialled.MatchString(text):
		return term{anyOf("contains", text, "tx.mmi", "tx.text"), "keys that contain " + text}, true
	case isTMSI(text):
		expression := anyOf("==", strings.ToLower(text), "flow.tmsi") + " || " + anyOf("matches", text, "tx.text")
		return term{expression, "the TMSI " + text + ", or a text with it"}, true
	}
	return term{}, false
}

// isTMSI wants a digit, so that no word is taken for one.
func isTMSI(text string) bool {
	return hexOfTMSI.MatchString(text) && strings.ContainsAny(text, "0123456789")
}

func isWholeNumber(word string) bool {
	return phoneNumber.MatchString(word) && len(significantDigits(word)) >= wholeNumber
}

func numberTerm(text string) term {
	const whose = "a subscriber, other party, forwarding target or node whose number "
	digits := significantDigits(text)
	inText := " || tx.text contains " + strconv.Quote(digits)
	if len(digits) >= wholeNumber {
		expression := anyOf("matches", digits+"$", append([]string{"flow.number"}, numbersOfFrames...)...)
		return term{expression + inText, whose + "ends with " + digits + ", or a text with it"}
	}
	expression := anyOf("contains", digits, append([]string{"flow.number", "tx.tmsi", "tx.mmi"}, numbersOfFrames...)...)
	return term{expression + inText, whose + "contains " + digits + ", or keys or a text with it"}
}

// significantDigits leaves out a trunk or international prefix. The zeros of the test country 001 belong to the IMSI.
func significantDigits(text string) string {
	const imsiLength = 15
	digits := nonDigits.ReplaceAllString(strings.Replace(text, "(0)", "", 1), "")
	digits = cmp.Or(digits, "0") // all of it may have been "(0)"
	if strings.HasPrefix(digits, "001") && (len(digits) == imsiLength || len(digits) < wholeNumber) {
		return digits
	}
	zeros := len(digits) - len(strings.TrimLeft(digits, "0"))
	return digits[min(zeros, 2, len(digits)-1):]
}
