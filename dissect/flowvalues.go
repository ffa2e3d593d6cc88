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
	for i := range service.Topics {
		topic := &service.Topics[i]
		covers := func(o Operation) bool {
			return topic.Covers(o.Name, o.Phrase) || o.Error != "" && topic.Covers(o.Error, o.AnswerPhrase)
		}
		if topic.DialledBy(t.MMI) || slices.ContainsFunc(t.Operations, covers) {
			list = append(list, topic.Name)
		}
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
