package nodes

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var (
	labelled  = regexp.MustCompile(`^(?i)(gt|[sod]?pc|ip|arfcn)[\s:=]*([\d+].*)$`)
	title     = regexp.MustCompile(`^\d{1,20}\*?$`)
	dialable  = regexp.MustCompile(`^\+[\d\s()./-]+\*?$`)
	thousands = regexp.MustCompile(`^\d{1,3}((,\d{3})+|('\d{3})+)$`)
	rounded   = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+?\d+$`)
	noCents   = regexp.MustCompile(`^(\d+)[.,]0{1,2}$`)
	threePart = regexp.MustCompile(`^(\d{1,3})[-.](\d{1,3})[-.](\d{1,3})$`)
)

// errNoAddress is the error for text that does not resemble an address.
var errNoAddress = errors.New("is not a global title (4915550001), a prefix (49155*), a point code (PC 2057 or 1-1-1) or an IP address or network")

// cleanCell drops invisible characters, joins white space, and undoes the ways in which spreadsheets keep a number as text.
func cleanCell(text string) string {
	text = strings.Join(strings.Fields(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return ' '
		case unicode.Is(unicode.Cf, r) && !unicode.Is(unicode.Join_Control, r):
			return -1
		}
		return r
	}, text)), " ")
	if inner, found := strings.CutPrefix(text, `="`); found {
		return strings.TrimSuffix(inner, `"`)
	}
	return strings.TrimPrefix(text, "'")
}

// ParseAddress returns an address in the one form in which it is kept.
func ParseAddress(text string) (string, error) { return parseAddress(text, "") }

// parseAddress takes the kind that a column's heading gives: "gt", "prefix", "pc", "ip", "arfcn" or nothing.
func parseAddress(text, kind string) (string, error) {
	text = cleanCell(text)
	value := text
	if parts := labelled.FindStringSubmatch(text); parts != nil {
		kind, value = strings.ToLower(parts[1]), parts[2]
	}
	if address, ok := parseIP(value); ok {
		return address, nil
	}
	if rounded.MatchString(value) {
		return "", fmt.Errorf("%q has been rounded by a spreadsheet; format the column as text and enter the number again", text)
	}
	if parts := threePart.FindStringSubmatch(value); parts != nil && max(number(parts[1]), number(parts[2]), number(parts[3])) <= 255 {
		return fmt.Sprintf("PC %d-%d-%d", number(parts[1]), number(parts[2]), number(parts[3])), nil
	}
	digits := strings.ReplaceAll(noCents.ReplaceAllString(value, "$1"), " ", "")
	if dialable.MatchString(digits) || thousands.MatchString(digits) {
		digits = strings.NewReplacer("(0)", "", "+", "", "(", "", ")", "", ".", "", "/", "", "-", "", ",", "", "'", "").Replace(digits)
	}
	switch isPrefix := strings.HasSuffix(digits, "*"); {
	case !title.MatchString(digits), kind == "ip":
	case strings.HasSuffix(kind, "pc"):
		if !isPrefix && len(digits) <= 8 && number(digits) < 1<<24 {
			return "PC " + strconv.Itoa(number(digits)), nil
		}
	case kind == "arfcn":
		if !isPrefix && len(digits) <= 4 {
			return "ARFCN " + strconv.Itoa(number(digits)), nil
		}
	case kind == "prefix" && !isPrefix:
		return digits + "*", nil
	default:
		return digits, nil
	}
	return "", fmt.Errorf("%.40q %w", text, errNoAddress)
}

func parseIP(text string) (string, bool) {
	if address, err := netip.ParseAddr(text); err == nil {
		return address.Unmap().WithZone("").String(), true
	}
	network, err := netip.ParsePrefix(text)
	return network.Masked().String(), err == nil
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // the caller has matched a few digits
	return n
}

// pointCodes returns the numbers that a point code in three parts may stand for: ITU's 3-8-3 bits (Q.708) and ANSI's 8-8-8.
func pointCodes(address string) (codes []int) {
	parts := threePart.FindStringSubmatch(strings.TrimPrefix(address, "PC "))
	if parts == nil {
		return nil
	}
	a, b, c := number(parts[1]), number(parts[2]), number(parts[3])
	if a < 8 && c < 8 {
		codes = append(codes, a<<11|b<<3|c)
	}
	if a > 0 { // ANSI has no network 0, and its codes would be mistaken for ITU's
		codes = append(codes, a<<16|b<<8|c)
	}
	return codes
}
