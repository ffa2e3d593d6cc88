package dissect

import (
	"encoding/json"
	"strconv"
	"time"
	"unicode/utf8"
)

// MarshalJSON gives the object of the command line and the HTTP API.
func (t Transaction) MarshalJSON() ([]byte, error) { return t.AppendJSON(nil), nil }

// AppendJSON appends what MarshalJSON gives, on one line, without the cost of reflection.
func (t *Transaction) AppendJSON(b []byte) []byte {
	b = appendText(b, `{"id":`, t.ID)
	b = appendText(b, `,"interface":`, t.Interface)
	b = appendText(b, `,"kind":`, t.Kind)
	b = appendText(b, `,"initiator":`, t.Initiator)
	b = appendText(b, `,"flow":`, t.Flow)
	b = appendTime(append(b, `,"start":"`...), t.Start)
	b = appendSeconds(append(b, `","duration":`...), t.Duration)
	b = append(b, `,"frames":[`...)
	for i, frame := range t.Frames {
		b = appendInt(separate(b, i), int64(frame))
	}
	b = appendText(b, `],"from":{"role":`, t.From.Role)
	b = appendAddress(b, t.From)
	b = appendText(b, `},"to":{"role":`, t.To.Role)
	b = appendAddress(b, t.To)
	b = appendText(b, `},"imsi":`, t.IMSI)
	b = appendText(b, `,"tmsi":`, t.TMSI)
	b = appendText(b, `,"msisdn":`, t.MSISDN)
	b = appendText(b, `,"mmi":`, t.MMI)
	b = appendText(b, `,"request":`, t.Request)
	b = appendText(b, `,"answer":`, t.Answer)
	if t.Party != "" {
		b = appendText(b, `,"party":`, t.Party)
	}
	b = appendText(b, `,"outcome":`, t.Outcome)
	b = appendText(b, `,"flowOutcome":`, t.FlowOutcome)
	b = appendText(b, `,"verdict":`, t.Verdict)
	if t.Cause != "" {
		b = appendText(b, `,"cause":`, t.Cause)
	}
	if t.FailedFrame != 0 {
		b = appendNumber(b, `,"failedFrame":`, &t.FailedFrame)
	}
	if t.FailedAt.Role != "" {
		b = appendText(b, `,"failedAt":{"role":`, t.FailedAt.Role)
		b = append(appendAddress(b, t.FailedAt), '}')
	}
	if t.AnswerTime != 0 {
		b = appendSeconds(append(b, `,"answerTime":`...), t.AnswerTime)
	}
	if !t.WaitingSince.IsZero() {
		b = appendSeconds(append(b, `,"waited":`...), t.Waited)
		b = appendText(b, `,"waitingFor":{"role":`, t.WaitingFor.Role)
		b = append(appendAddress(b, t.WaitingFor), '}')
	}
	b = append(t.Fallback.appendJSON(b), `,"operations":[`...)
	for i := range t.Operations {
		b = t.Operations[i].appendJSON(separate(b, i))
	}
	b = append(b, `],"findings":[`...)
	for i := range t.Findings {
		encoded, _ := json.Marshal(&t.Findings[i]) // strings and numbers cannot fail
		b = append(separate(b, i), encoded...)
	}
	return append(b, "]}"...)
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

// appendAddress appends a node's address, and its name if it has one.
func appendAddress(b []byte, node Endpoint) []byte {
	if b = appendText(b, `,"address":`, node.Address); node.Name != "" {
		b = appendText(b, `,"name":`, node.Name)
	}
	return b
}
