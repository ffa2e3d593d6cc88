package paste

import (
	"strconv"
	"strings"
)

// startLine matches the beginning of a request or a response of SIP or HTTP.
var (
	startLine     = lazyRegexp(`^\s*(?:[A-Z]+ \S+ (?:SIP|HTTP)/\d\.\d\s*(?:\n|$)|(?:SIP|HTTP)/\d\.\d \d{3}\b)`)
	contentLength = lazyRegexp(`(?im)^(?:content-length|l) *: *(\d+)`)
)

// IsWritten tells whether a text is itself a message, as those of SIP and HTTP are.
func IsWritten(text string) bool { return startLine().MatchString(text) }

// writtenBytes undoes what copying does to such a message: it indents, changes line ends, and adds or drops them at the end.
// Content-Length tells what the body was. If no form of it fits, it stays as it is.
func writtenBytes(text string) []byte {
	text = unindented(text)
	head, body, _ := strings.Cut(strings.ReplaceAll(text, "\r\n", "\n"), "\n\n")
	forms := []string{body, strings.ReplaceAll(body, "\n", "\r\n")}
	if _, original, found := strings.Cut(text, "\r\n\r\n"); found {
		body, forms = original, append(forms, original)
	}
	if stated := contentLength().FindStringSubmatch(head); stated != nil {
		for _, form := range forms {
			bare := strings.TrimRight(form, "\r\n")
			for _, candidate := range []string{bare + "\n", bare + "\r\n", bare, form} {
				if strconv.Itoa(len(candidate)) == stated[1] {
					body = candidate
				}
			}
		}
	}
	return []byte(strings.ReplaceAll(strings.TrimRight(head, "\r\n"), "\n", "\r\n") + "\r\n\r\n" + body)
}

// unindented begins at the first word, and takes its indentation off every line. An indented header would continue the one before it.
func unindented(text string) string {
	message := strings.TrimLeft(text, " \t\r\n")
	before := text[:len(text)-len(message)]
	indentation := before[strings.LastIndexByte(before, '\n')+1:]
	return strings.ReplaceAll(message, "\n"+indentation, "\n")
}

// writtenLength counts the lines of the written message that comes next, or gives 0. It ends where another begins.
func writtenLength(lines *lineReader) int {
	if !IsWritten(lines.joined(1)) {
		return 0
	}
	for count, size := 1, 0; ; count++ {
		line, more := lines.peekSoon(count)
		if size += len(line) + 1; !more || IsWritten(line) || size > MaxLength {
			return count
		}
	}
}
