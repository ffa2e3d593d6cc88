package dissect

import (
	"encoding/json"
	"strconv"
	"time"
	"unicode/utf8"
)

// MarshalJSON gives the object of the command line and the HTTP API.
func (t Transaction) MarshalJSON() ([]byte, error) { return t.AppendJSON(nil), nil }

// jsonMember is a column with its key as it is written.
type jsonMember struct {
	key    string
	column *flowColumn
}

var jsonMembers []jsonMember

// AppendJSON appends what MarshalJSON gives, on one line, without the cost of reflection.
func (t *Transaction) AppendJSON(b []byte) []byte {
	b = append(b, '{')
	for _, member := range jsonMembers {
		before := len(b)
		b = appendValue(append(b, member.key...), member.column, t)
		if len(b) == before+len(member.key) {
			b = b[:before]
		} else {
			b = append(b, ',')
		}
	}
	b[len(b)-1] = '}'
	return b
}

// appendValue appends nothing for a key that is left out.
func appendValue(b []byte, c *flowColumn, t *Transaction) []byte {
	switch {
	case c.AppendJSON != nil:
		return c.AppendJSON(b, t)
	case c.Span != nil:
		if span, known := c.Span(t); known {
			return appendSeconds(b, span)
		}
	default:
		if text := c.TextOf(t); text != "" {
			return appendString(b, text)
		}
	}
	if c.Sparse {
		return b
	}
	return append(b, "null"...)
}

func appendStart(b []byte, t *Transaction) []byte {
	return append(appendTime(append(b, '"'), t.Start), '"')
}

func appendFrames(b []byte, t *Transaction) []byte {
	b = append(b, '[')
	for i, frame := range t.Frames {
		b = appendInt(separate(b, i), int64(frame))
	}
	return append(b, ']')
}

func appendFailedFrame(b []byte, t *Transaction) []byte {
	if t.FailedFrame == 0 {
		return b
	}
	return appendInt(b, int64(t.FailedFrame))
}

func appendFailedAt(b []byte, t *Transaction) []byte {
	if t.FailedAt.Role == "" {
		return b
	}
	return appendEndpoint(b, &t.FailedAt)
}

func appendWaitingFor(b []byte, t *Transaction) []byte {
	if t.WaitingSince.IsZero() {
		return b
	}
	return appendEndpoint(b, &t.WaitingFor)
}

func appendFallback(b []byte, t *Transaction) []byte {
	if t.Fallback == nil {
		return b
	}
	b = appendSeconds(append(b, `{"duration":`...), t.Fallback.Duration)
	b = append(b, `,"frames":[`...)
	for i, step := range t.Fallback.Steps {
		b = appendInt(separate(b, i), int64(step.Frame))
	}
	return append(b, "]}"...)
}

func appendOperations(b []byte, t *Transaction) []byte {
	b = append(b, '[')
	for i := range t.Operations {
		b = t.Operations[i].appendJSON(separate(b, i))
	}
	return append(b, ']')
}

func appendFindings(b []byte, t *Transaction) []byte {
	b = append(b, '[')
	for i := range t.Findings {
		encoded, _ := json.Marshal(&t.Findings[i]) // strings and numbers cannot fail
		b = append(separate(b, i), encoded...)
	}
	return append(b, ']')
}

func (o *Operation) appendJSON(b []byte) []byte {
	frame := func(number *int) *int {
		if *number == 0 {
			return nil
		}
		return number
	}
	b = appendText(b, `{"name":`, o.Name)
	b = appendNumber(b, `,"code":`, o.Code)
	b = appendNumber(b, `,"invokeId":`, o.InvokeID)
	b = appendNumber(b, `,"linkedId":`, o.LinkedID)
	b = appendNumber(b, `,"invokeFrame":`, frame(&o.InvokeFrame))
	b = appendNumber(b, `,"answerFrame":`, frame(&o.AnswerFrame))
	if b = append(b, `,"latency":`...); o.InvokeFrame != 0 && o.AnswerFrame != 0 {
		b = appendSeconds(b, o.Latency)
	} else {
		b = append(b, "null"...)
	}
	b = appendText(b, `,"outcome":`, o.Outcome)
	b = appendText(b, `,"error":`, o.Error)
	if o.Problem != "" {
		b = appendText(b, `,"problem":`, o.Problem)
	}
	if o.WrongPasswords != 0 {
		b = appendNumber(b, `,"wrongPasswords":`, &o.WrongPasswords)
	}
	b = appendText(b, `,"text":`, o.Text)
	return append(appendText(b, `,"answerText":`, o.AnswerText), '}')
}

func separate(b []byte, index int) []byte {
	if index > 0 {
		return append(b, ',')
	}
	return b
}

func appendText(b []byte, key, text string) []byte { return appendString(append(b, key...), text) }

func appendNumber(b []byte, key string, n *int) []byte { return appendOptional(append(b, key...), n) }

func appendOptional(b []byte, n *int) []byte {
	if n == nil {
		return append(b, "null"...)
	}
	return appendInt(b, int64(*n))
}

// appendInt spares strconv the numbers of one digit, which are half of all.
func appendInt(b []byte, n int64) []byte {
	if n >= 0 && n < 10 {
		return append(b, digit(uint32(n)))
	}
	return strconv.AppendInt(b, n, 10)
}

// appendMicros appends a point and six decimals.
func appendMicros(b []byte, micros uint32) []byte {
	high, low := micros/1000, micros%1000
	return append(b, '.', digit(high/100), digit(high/10%10), digit(high%10), digit(low/100), digit(low/10%10), digit(low%10))
}

func digit(n uint32) byte { return '0' + byte(n) }

// appendTime always gives six decimals, so that times sort as text.
func appendTime(b []byte, t time.Time) []byte {
	b = t.UTC().AppendFormat(b, time.RFC3339)
	return append(appendMicros(b[:len(b)-1], uint32(t.Nanosecond()/1e3)), 'Z')
}

func appendSeconds(b []byte, d time.Duration) []byte {
	micros := d.Microseconds()
	if micros < 0 {
		b, micros = append(b, '-'), -micros
	}
	if b = appendInt(b, micros/1e6); micros%1e6 == 0 {
		return b
	}
	for b = appendMicros(b, uint32(micros%1e6)); b[len(b)-1] == '0'; {
		b = b[:len(b)-1]
	}
	return b
}

// escaped holds 1 for each byte that cannot be copied as it is.
var escaped = func() (table [256]byte) {
	for c := range table {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			table[c] = 1
		}
	}
	return table
}()

// plainPrefix counts the first bytes that need no escape. Most texts have no others, so it tests four at a time.
func plainPrefix(text string) int {
	rest := text
	for len(rest) > 4 && escaped[rest[0]]|escaped[rest[1]]|escaped[rest[2]]|escaped[rest[3]] == 0 {
		rest = rest[4:]
	}
	plain := len(text) - len(rest)
	for plain < len(text) && escaped[text[plain]] == 0 {
		plain++
	}
	return plain
}

// appendString gives null for an empty text.
func appendString(b []byte, text string) []byte {
	if text == "" {
		return append(b, "null"...)
	}
	for b = append(b, '"'); ; {
		plain := plainPrefix(text)
		if b = append(b, text[:plain]...); plain == len(text) {
			return append(b, '"')
		}
		r, size := utf8.DecodeRuneInString(text[plain:])
		b, text = appendEscaped(b, r), text[plain+size:]
	}
}

func appendEscaped(b []byte, r rune) []byte {
	const digits = "0123456789abcdef"
	switch {
	case r == '"' || r == '\\':
		return append(b, '\\', byte(r))
	case r == '\n':
		return append(b, `\n`...)
	case r < ' ' || r >= 0x7f && r < 0xa0 || r == '\u2028' || r == '\u2029':
		return append(b, '\\', 'u', digits[r>>12], digits[r>>8&0xf], digits[r>>4&0xf], digits[r&0xf])
	}
	return utf8.AppendRune(b, r)
}

// appendEndpoint appends a node, with its name if it has one.
func appendEndpoint(b []byte, node *Endpoint) []byte {
	b = appendText(b, `{"role":`, node.Role)
	b = appendText(b, `,"address":`, node.Address)
	if node.Name != "" {
		b = appendText(b, `,"name":`, node.Name)
	}
	return append(b, '}')
}
