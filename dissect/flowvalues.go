package dissect

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"starhash/dissect/internal/rule"
	"starhash/internal/column"
	"starhash/internal/service"
)

// These are the longer getters of flowColumns, and its lists of words.

func (e *Endpoint) appendValues(list []string) []string {
	return column.Known(list, e.String(), e.Name)
}

func ofOperations(values func([]string, *Operation) []string) func([]string, *Transaction) []string {
	return func(list []string, t *Transaction) []string {
		for i := range t.Operations {
			list = values(list, &t.Operations[i])
		}
		return list
	}
}

func operationsCell(t *Transaction) string {
	names := make([]string, len(t.Operations))
	for i := range t.Operations {
		names[i] = t.Operations[i].Name
	}
	return strings.Join(names, " ")
}

func firstError(t *Transaction) (first string) {
	for i := range t.Operations {
		first = cmp.Or(first, t.Operations[i].Error, t.Operations[i].Problem)
	}
	return first
}

func rulesOf(list []string, t *Transaction) []string {
	for i := range t.Findings {
		list = append(list, t.Findings[i].Rule)
	}
	return list
}

func latenciesOf(list []time.Duration, t *Transaction) []time.Duration {
	for i := range t.Operations {
		if o := &t.Operations[i]; o.InvokeFrame != 0 && o.AnswerFrame != 0 {
			list = append(list, o.Latency)
		}
	}
	return list
}

func fallbackTime(t *Transaction) (time.Duration, bool) {
	if t.Fallback == nil {
		return 0, false
	}
	return t.Fallback.Duration, true
}

func ussdCode(t *Transaction) string {
	if len(t.Operations) == 0 {
		return ""
	}
	if first := t.Operations[0].Name; strings.HasPrefix(first, "processUnstructuredSS") || first == "beginSubscriberActivity" {
		return service.Dialled(t.MMI)
	}
	return ""
}

func topicsOf(list []string, t *Transaction) []string {
	before := len(list)
	add := func(covers func(*service.Topic) bool) {
		for i := range service.Topics {
			if topic := &service.Topics[i]; covers(topic) && !slices.Contains(list[before:], topic.Name) {
				list = append(list, topic.Name)
			}
		}
	}
	addFor := func(name, phrase string) {
		phrase = strings.ToLower(phrase) // or each topic would
		add(func(topic *service.Topic) bool { return topic.Covers(name, phrase) })
	}
	if t.MMI != "" {
		add(func(topic *service.Topic) bool { return topic.DialledBy(t.MMI) })
	}
	for i := range t.Operations {
		o := &t.Operations[i]
		addFor(o.Name, o.Phrase)
		if o.Error != "" {
			addFor(o.Error, o.AnswerPhrase)
		}
	}
	return list
}

// numbersOf leaves out what was typed after a service code, so that the history has the same values.
func numbersOf(list []string, t *Transaction) []string {
	list = appendDigitRuns(column.Known(list, t.IMSI), t.MSISDN)
	if !strings.ContainsAny(t.Party, "*#") {
		list = appendDigitRuns(list, t.Party)
	}
	for _, address := range []string{t.From.Address, t.To.Address} {
		if column.IsDigits(address) {
			list = append(list, address)
		}
	}
	for i := range t.Operations {
		list = appendDigitRuns(list, t.Operations[i].Phrase)
		list = appendDigitRuns(list, t.Operations[i].AnswerPhrase)
	}
	return list
}

// appendDigitRuns skips the shortest runs, which in a phrase are counts and seconds.
func appendDigitRuns(list []string, text string) []string {
	const shortest = 3
	start := 0
	for end := 0; end <= len(text); end++ {
		if end < len(text) && text[end] >= '0' && text[end] <= '9' {
			continue
		}
		if end-start >= shortest {
			list = append(list, text[start:end])
		}
		start = end + 1
	}
	return list
}

func interfaceNames() (names []string) {
	for _, row := range Interfaces() {
		names = append(names, row.Name)
	}
	return names
}

func ruleNames() (names []string) {
	for _, r := range rule.All {
		names = append(names, r.Name)
	}
	return names
}

func topicNames() (names []string) {
	for _, topic := range service.Topics {
		names = append(names, topic.Name)
	}
	return names
}
