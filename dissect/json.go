package dissect

import (
	"bytes"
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
		b = strconv.AppendInt(separate(b, i), int64(frame), 10)
	}
	b = appendText(appendText(b, `],"from":{"role":`, t.From.Role), `,"address":`, t.From.Address)
	b = appendText(appendText(b, `},"to":{"role":`, t.To.Role), `,"address":`, t.To.Address)
	b = appendText(b, `},"imsi":`, t.IMSI)
	b = appendText(b, `,"tmsi":`, t.TMSI)
	b = appendText(b, `,"msisdn":`, t.MSISDN)
	b = appendText(b, `,"mmi":`, t.MMI)
	b = appendText(b, `,"outcome":`, t.Outcome)
	b = appendText(b, `,"flowOutcome":`, t.FlowOutcome)
	if t.Cause != "" {
		b = appendText(b, `,"cause":`, t.Cause)
	}
	if t.AnswerTime != 0 {
		b = appendSeconds(append(b, `,"answerTime":`...), t.AnswerTime)
	}
	b = append(b, `,"operations":[`...)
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

func appendNumber(b []byte, key string, n *int) []byte {
	if b = append(b, key...); n == nil {
		return append(b, "null"...)
	}
	return strconv.AppendInt(b, int64(*n), 10)
}

// appendTime always gives six decimals, so that times sort as text.
func appendTime(b []byte, t time.Time) []byte {
	b = t.UTC().AppendFormat(b, time.RFC3339)
	b = strconv.AppendInt(b[:len(b)-1], int64(1e6+t.Nanosecond()/1e3), 10)
	b[len(b)-7] = '.'
	return append(b, 'Z')
}

func appendSeconds(b []byte, d time.Duration) []byte {
	micros := d.Microseconds()
	if micros < 0 {
		b, micros = append(b, '-'), -micros
	}
	if b = strconv.AppendInt(b, micros/1e6, 10); micros%1e6 == 0 {
		return b
	}
	b = strconv.AppendInt(b, 1e6+micros%1e6, 10)
	b[len(b)-7] = '.'
	return bytes.TrimRight(b, "0")
}

var needsNoEscape = func() (table [256]bool) {
	for c := ' '; c <= '~'; c++ {
		table[c] = c != '"' && c != '\\'
	}
	return table
}()

func appendText(b []byte, key, text string) []byte {
	const digits = "0123456789abcdef"
	if b = append(b, key...); text == "" {
		return append(b, "null"...)
	}
	b = append(b, '"')
	plain := 0
	for plain < len(text) && needsNoEscape[text[plain]] {
		plain++
	}
	b = append(b, text[:plain]...)
	for _, r := range text[plain:] {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r == '\n':
			b = append(b, `\n`...)
		case r < ' ' || r >= 0x7f && r < 0xa0 || r == '\u2028' || r == '\u2029':
			b = append(b, '\\', 'u', digits[r>>12], digits[r>>8&0xf], digits[r>>4&0xf], digits[r&0xf])
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}
