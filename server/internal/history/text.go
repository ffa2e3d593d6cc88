package history

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"starhash/dissect"
	"starhash/internal/service"
)

// shortestIndexed is the fewest digits that are looked up as the end of a number. Fewer are searched for anywhere in a row.
const shortestIndexed = 7

var (
	tmsiForm   = regexp.MustCompile(`^[0-9a-f]{8}$`)
	codeForm   = regexp.MustCompile(`^[*#]{1,3}\d[\d*#+]*#$`)
	numberForm = regexp.MustCompile(`^(tel:)?[^\pL*#]*\d[^\pL*#]*$`)
	noDigit    = regexp.MustCompile(`\D`)
	// unseen matches what comes along when a number is copied from a message.
	unseen = regexp.MustCompile(`[\p{Cf}"“”„'‘’«»]`)
	// textTest matches one of the alternatives that a search for text stands for.
	textTest = regexp.MustCompile(`( \|\| )?([\w.]+) (?:contains|matches) "(?:[^"\\]|\\.)*"( \|\| )?`)
)

// lookUpText turns a search for text into a filter on the kept fields, and narrows it to terms where it can.
func (s *Search) lookUpText(session *session, text string) error {
	isNumber := numberForm.MatchString(text)
	// Leading zeros are a phone number's trunk or international prefix, but they belong to an IMSI.
	imsi := noDigit.ReplaceAllString(strings.Replace(text, "(0)", "", 1), "")
	digits := strings.TrimLeft(imsi, "0")
	var tests []string
	tmsi, number := strings.ToLower(text), exactly(numberTerm(digits))
	switch {
	case codeForm.MatchString(text):
		// What follows a USSD service code is not kept.
		code := service.Dialled(text)
		s.terms, tests = []termRange{exactly(wordTerm(code))}, []string{fmt.Sprintf("tx.service == %q", code)}
		if text != code {
			tests = []string{fmt.Sprintf("tx.mmi in {%q, %q}", text, code)}
		}
	case isNumber && len(imsi) >= shortestIndexed && len(digits) >= shortestIndexed-2:
		number = endingWith(digits)
		s.terms = []termRange{number}
		tests = []string{fmt.Sprintf(`tx.imsi matches "%[1]s$" || tx.msisdn matches "%[2]s$" || tx.party matches "%[2]s$"`, imsi, digits)}
	case !tmsiForm.MatchString(tmsi):
		tests = []string{onKeptFields(s.filter.String())}
	}
	if tmsiForm.MatchString(tmsi) {
		s.terms, tests = append(s.terms, exactly(wordTerm(tmsi))), append(tests, fmt.Sprintf("tx.tmsi == %q", tmsi))
	}
	if isNumber {
		imsis, err := s.imsisWith(session, number)
		if err != nil {
			return err
		}
		for _, term := range imsis {
			if tests = append(tests, fmt.Sprintf("tx.imsi == %q", digitsOf(term))); s.terms != nil {
				s.terms = append(s.terms, exactly(term))
			}
		}
	}
	filter, err := dissect.ParseFilter(strings.Join(tests, " || "))
	s.filter, s.passes = filter, filter.MatchTransaction
	return err
}

// onKeptFields drops from a search's expression the alternatives that need packets.
func onKeptFields(expression string) string {
	for {
		shorter := expression
		for _, at := range textTest.FindAllStringSubmatchIndex(expression, -1) {
			if slices.Contains(keptFields, expression[at[4]:at[5]]) {
				continue
			}
			// The alternative goes with the "or" after it, or else with the one before.
			if before := expression[:at[4]]; at[6] >= 0 {
				shorter = before + expression[at[1]:]
			} else if before, found := strings.CutSuffix(before, " || "); found {
				shorter = before + expression[at[1]:]
			}
		}
		if shorter == expression {
			return expression
		}
		expression = shorter
	}
}

// imsisWith returns the terms of the IMSIs that any flow shows to have had a number. Many flows name only the IMSI.
func (s *Search) imsisWith(session *session, number termRange) (imsis []int64, err error) {
	const most = 32
	for _, start := range s.days {
		found, err := session.numbers("SELECT DISTINCT imsi FROM terms WHERE day = ? AND term BETWEEN ? AND ? AND imsi <> 0 LIMIT ?", start/day, number.low, number.high, most)
		if err != nil {
			return nil, err
		}
		for _, imsi := range found {
			if len(imsis) < most && !slices.Contains(imsis, imsi) {
				imsis = append(imsis, imsi)
			}
		}
	}
	return imsis, nil
}
