package paste

import (
	"errors"
	"io"
	"slices"
	"strings"

	"starhash/dissect"
)

// maxMessageLines limits the lines of a message that is no dump.
const maxMessageLines = 256

// tcpdumpSummary matches the line that tcpdump prints before each dump.
var tcpdumpSummary = lazyRegexp(`^\d\d:\d\d:\d\d\.\d+ .* > `)

// Message is one message of a stream, as Decode reads it.
type Message struct {
	// Line is the number of its first line.
	Line    int
	Decoded *dissect.Decoded
	Err     error
}

// Messages decodes each message of a stream. A message is one line, unless it is SIP or HTTP, a dump with offsets,
// a literal or modem string that is closed on a later line, or hex that is only whole with the lines after it.
//
// If visit fails, Messages returns at once, and one more read from r may still be in progress.
func Messages(r io.Reader, layer string, visit func(Message) error) error {
	lines := newLineReader(r)
	defer close(lines.stop)
	for {
		first, more := lines.peek(0)
		if !more {
			return lines.err
		}
		if isFiller(first) {
			lines.take(1)
			continue
		}
		message, count := Message{Line: lines.taken + 1}, writtenLength(lines)
		if count == 0 {
			count = max(dumpLength(lines), literalLength(lines), 1)
		}
		message.Decoded, message.Err = Decode(lines.joined(count), layer)
		if count == 1 && !isWhole(message.Decoded) {
			if decoded, wrapped := decodeWrapped(lines, layer); decoded != nil {
				message.Decoded, message.Err, count = decoded, nil, wrapped
			}
		}
		lines.take(count)
		if err := visit(message); err != nil {
			return err
		}
	}
}

// isFiller tells the lines that stand between messages.
func isFiller(line string) bool {
	return strings.TrimFunc(line, isSeparator) == "" || tcpdumpSummary().MatchString(line) || modemChatter().MatchString(line) && !isModemLine(line)
}

// isWhole tells whether a message needs no further lines.
func isWhole(decoded *dissect.Decoded) bool {
	if decoded == nil || decoded.Layer == layerUSSD {
		return decoded != nil
	}
	return len(decoded.Components) > 0 && !isMalformed(decoded) || !isWeakGuess(decoded)
}

func isMalformed(decoded *dissect.Decoded) bool {
	return slices.ContainsFunc(decoded.Findings, func(f dissect.Finding) bool { return f.Rule == "malformed" })
}

// dumpLength counts the lines of the dump that comes next, or gives 0.
func dumpLength(lines *lineReader) (count int) {
	for size := 0; size <= MaxLength; count++ {
		line, more := lines.peek(count)
		if offset, _, isDump := parseDumpLine(line); !more || !isDump || (offset == 0) != (count == 0) {
			break
		}
		size += len(line)
	}
	return count
}

// literalLength counts the lines up to the one that closes a literal which the next line opens, or gives 0.
func literalLength(lines *lineReader) int {
	isOpen := hasOpenLiteral
	if isModemLine(lines.joined(1)) {
		isOpen = hasOpenModemString
	}
	for count := 1; count <= maxMessageLines; count++ {
		text := lines.joined(count)
		if !isOpen(text) {
			return count
		}
		if next, more := lines.peekSoon(count); !more || isModemLine(next) || len(text) > 16*maxParameter {
			break
		}
	}
	return 0
}

func hasOpenModemString(text string) bool {
	_, err := parseModemLines(text)
	return errors.Is(err, errOpenString)
}

// openLiteral matches a text that ends inside an array, a binary, an ASN.1 hex string or an XML element.
var openLiteral = lazyRegexp(`(?:(?:<<|[\[{])(?:[[:xdigit:]\s,x#−-]|\(byte\))*|(?:^|\s)'[[:xdigit:]\s]+|<[\pL_][^<>/]*>[[:xdigit:]\s:]*)$`)

func hasOpenLiteral(text string) bool {
	return strings.ContainsAny(text, "<[{'") && openLiteral().MatchString(text)
}

// decodeWrapped joins the next line with those after it, if together they make one message. It gives the
// message and the count of its lines, or nil. All lines must have as many digits as the first, except the last.
func decodeWrapped(lines *lineReader, layer string) (*dissect.Decoded, int) {
	// No trace wraps at fewer digits than this.
	const minWidth = 16
	first := withoutLabel(lines.joined(1))
	width := countDigits(first)
	for count, last := 2, width; width >= minWidth && last == width && count <= maxMessageLines && count*width < MaxLength; count++ {
		line, more := lines.peekSoon(count - 1)
		if last = countDigits(line); !more || last > width || !isContinuation(strings.TrimSpace(line), first) {
			break
		}
		decoded, err := Decode(lines.joined(count), layer)
		if err == nil && isConvincingJoin(decoded, lines.ahead[1:count]) {
			return decoded, count
		}
	}
	return nil, 0
}

// isConvincingJoin asks for strong evidence, because a list of damaged messages must stay a list.
func isConvincingJoin(decoded *dissect.Decoded, continuations []string) bool {
	faultless := len(decoded.Findings) == 0
	switch decoded.Layer {
	case layerUSSD:
		return false
	case "tcap", "component", layerParameter:
		// The outermost length must agree. Over three lines or more, that is enough even if there is a fault inside.
		if data := decoded.Sources[0].Data; len(data) > 1 && data[1] != indefiniteLength {
			return isOneElement(data) && (faultless || len(continuations) > 1)
		}
	}
	// A cut message often swallows the next one without a fault, as the rest of a string or as trailing bytes.
	return faultless && isWhole(decoded) && !slices.ContainsFunc(continuations, func(line string) bool {
		alone, err := Decode(line, "")
		return err == nil && (alone.Layer == "tcap" || alone.Layer == "l3" && len(alone.Components) > 0)
	})
}

func countDigits(line string) (count int) {
	for _, r := range strings.ReplaceAll(line, "0x", "") {
		if isDigit(r) {
			count++
		}
	}
	return count
}

// isContinuation tells whether a line is bare hex that does not begin as the first line does, as another message would.
func isContinuation(line, first string) bool {
	const sameStart = 4
	_, err := appendLine(nil, line)
	return line != "" && (err == nil || err.Problem == oddDigit) && (len(line) < sameStart || !strings.HasPrefix(strings.TrimSpace(first), line[:sameStart]))
}
