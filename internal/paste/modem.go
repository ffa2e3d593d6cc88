package paste

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect"
)

// The command AT+CUSD=<n>[,<str>[,<dcs>]] and the reply +CUSD: <m>[,<str>,<dcs>] are those of TS 27.007 7.15.
var (
	modemLineStart = lazyRegexp(`(?i)\+CUSD *([:=]) *(\d)`)
	// The string may hold quotes and line breaks, so it ends at the last quote before a scheme or the end of a line.
	// Logs write the quotes with a backslash, and mail programs curl them.
	quotedString = lazyRegexp(`(?s)^ *, *\\?["“”„](.*?)\\?["“”] *(?:, *(\d{1,3})\b|(?:,|\\[rn]|<CR>|['"\])]*) *(?:[\r\n]|$)|\\[rn]|<CR>)`)
	bareString   = lazyRegexp(`^ *, *([^,"“”„\s\\]*)(?: *, *(\d{1,3})\b)?`)
	openString   = lazyRegexp(`^ *, *\\?["“”„]`)
	// modemChatter matches the other lines of a dialogue with a modem.
	modemChatter = lazyRegexp(`(?i)^\s*(?:OK|AT|ATE[01]|ATZ|AT[+^].*)\s*$`)
)

var (
	commandMeanings = []string{"do not show replies", "show replies", "cancel the session"}
	replyMeanings   = []string{
		"no further action is needed", "the network waits for an answer", "the network ended the session",
		"another local client has answered", "the operation is not supported", "the network timed out",
	}
)

func isModemLine(text string) bool {
	return strings.Contains(text, "+") && modemLineStart().MatchString(text)
}

// modemLine is one CUSD command or reply.
type modemLine struct {
	isReply bool
	// mode is <n> or <m>.
	mode int
	// str and scheme are empty if absent.
	str, scheme string
}

var errOpenString = errors.New("the string of the CUSD line has no closing quote; paste all of its lines")

func parseModemLines(text string) (lines []modemLine, err error) {
	const maxLines = 100
	starts := modemLineStart().FindAllStringSubmatchIndex(text, maxLines+1)
	if len(starts) > maxLines {
		return nil, fmt.Errorf("there are more than %d CUSD lines", maxLines)
	}
	for i, start := range starts {
		rest := text[start[1]:]
		if i+1 < len(starts) {
			rest = text[start[1]:starts[i+1][0]]
		}
		line := modemLine{isReply: text[start[2]] == ':', mode: int(text[start[4]] - '0')}
		if parts := quotedString().FindStringSubmatch(rest); parts != nil {
			line.str, line.scheme = parts[1], parts[2]
		} else if openString().MatchString(rest) {
			return nil, errOpenString
		} else if parts := bareString().FindStringSubmatch(rest); parts != nil {
			line.str, line.scheme = parts[1], parts[2]
		}
		if len(line.str) > 2*maxParameter {
			return nil, fmt.Errorf("the string has %d characters, and the limit is %d", len(line.str), 2*maxParameter)
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func decodeModemLines(text string) (*dissect.Decoded, error) {
	lines, err := parseModemLines(text)
	if err != nil {
		return nil, err
	}
	decoded := newDecoded(layerUSSD)
	var summaries []string
	for _, line := range lines {
		summaries = append(summaries, line.addTo(decoded))
	}
	decoded.Summary = strings.Join(summaries, " → ")
	return decoded, nil
}

// addTo adds the line's tree, and gives its summary.
func (l modemLine) addTo(decoded *dissect.Decoded) string {
	root, modeName, meanings := remark("AT+CUSD", "command to the modem"), "Mode", commandMeanings
	if l.isReply {
		root, modeName, meanings = remark("+CUSD", "reply from the modem"), "Status", replyMeanings
	}
	summary := "unknown " + strings.ToLower(modeName)
	if l.mode < len(meanings) {
		summary = meanings[l.mode]
	}
	root.Children = append(root.Children, remark(modeName, fmt.Sprintf("%s (%d)", summary, l.mode)))
	if l.scheme != "" {
		root.Children = append(root.Children, remark("Coding scheme claimed", l.scheme))
	}
	if l.str != "" {
		octets, readings := l.readings()
		root.Children, summary = append(root.Children, stringNode(decoded, octets, readings)), readings[0].text
	}
	decoded.Tree = append(decoded.Tree, root)
	return root.Name + " · " + summary
}

// readings gives the string's octets and its readings, the likeliest first. The scheme is only a hint,
// because modems convert the string to their own character set (+CSCS) and still name the network's scheme.
func (l modemLine) readings() ([]byte, []reading) {
	const hint = 6 // bits
	literal := reading{codingLiteral, l.str, textCost(l.str)}
	digits := l.str
	if len(digits) > 16 {
		// A terminal or a mail program may have wrapped it.
		digits = strings.Join(splitLines(digits), "")
	}
	octets, err := hex.DecodeString(digits)
	mixedCase := strings.ContainsAny(digits, "abcdef") && strings.ContainsAny(digits, "ABCDEF")
	if err != nil || len(octets) == 0 || mixedCase {
		return []byte(l.str), []reading{literal}
	}
	if strings.Trim(l.str, "0123456789") == "" {
		literal.cost -= hint // a menu choice, an amount or a voucher
	}
	readings := readingsOf(octets)
	if scheme, err := strconv.ParseUint(l.scheme, 10, 8); err == nil {
		// Only the scheme itself says whether the text begins with a language or a header.
		claimed := textOf(byte(scheme), octets)
		at := slices.IndexFunc(readings, func(r reading) bool { return r.text == claimed })
		if at >= 0 && readings[at].coding == codingUCS2 {
			readings[at].cost -= hint + float64(len(octets)) // a claim of UCS-2 is seldom wrong
		} else if at < 0 && claimed != "" {
			readings = append(readings, reading{coding("coding scheme " + l.scheme), claimed, textCost(claimed) - hint})
		}
	}
	if readings = likeliestFirst(append(readings, literal)); readings[0].coding == codingLiteral {
		octets = []byte(l.str)
	}
	return octets, readings
}
