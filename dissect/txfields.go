package dissect

import (
	"maps"
	"slices"

	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/rule"
	"starhash/internal/service"
)

// transactionField is a filter field that describes a whole transaction.
type transactionField struct {
	def *field.Def
	// emit appends an item for each of the transaction's values.
	emit func(items []field.Item, t *correlate.Transaction) []field.Item
}

// textField declares a field with any number of values. Known words only serve completion.
func textField(name, label string, words []string, values func(t *correlate.Transaction, add func(string))) *transactionField {
	def := field.Text("tx."+name, label, field.NoValue, func(item *field.Item) string { return string(item.Raw) })
	if def.Ordinal = name == "id" || name == "flow"; words != nil {
		def.Names = numbered(words)
	}
	return &transactionField{def, func(items []field.Item, t *correlate.Transaction) []field.Item {
		values(t, func(text string) {
			if text != "" {
				items = append(items, field.Item{Def: def, Raw: []byte(text)})
			}
		})
		return items
	}}
}

func oneText(name, label string, words []string, value func(*correlate.Transaction) string) *transactionField {
	return textField(name, label, words, func(t *correlate.Transaction, add func(string)) { add(value(t)) })
}

func operationText(name, label string, words []string, values func(o *correlate.Operation, add func(string))) *transactionField {
	return textField(name, label, words, func(t *correlate.Transaction, add func(string)) {
		for i := range t.Operations {
			values(&t.Operations[i], add)
		}
	})
}

func secondsField(name, label string, values func(t *correlate.Transaction, add func(int64))) *transactionField {
	def := field.New(field.KindSeconds, "tx."+name, label, field.NoValue)
	return &transactionField{def, func(items []field.Item, t *correlate.Transaction) []field.Item {
		values(t, func(n int64) { items = append(items, field.Item{Def: def, Number: n}) })
		return items
	}}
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

func topicsOf(t *correlate.Transaction, add func(string)) {
	for i := range service.Topics {
		topic := &service.Topics[i]
		covers := topic.DialledBy(t.MMI)
		for j := 0; j < len(t.Operations) && !covers; j++ {
			o := &t.Operations[j]
			covers = topic.Covers(o.Name(), o.Invoke.Phrase) || o.Error != nil && topic.Covers(o.Error.Name, o.Reply.Phrase)
		}
		if covers {
			add(topic.Name)
		}
	}
}

type correlated = correlate.Transaction

var transactionFields = []*transactionField{
	oneText("id", "Transaction ID", nil, (*correlated).ID),
	oneText("flow", "Flow ID", nil, func(t *correlated) string { return t.Head().ID() }),
	oneText("interface", "Interface", interfaceNames(), func(t *correlated) string { return t.Interface.Name }),
	oneText("kind", "Kind", correlate.Kinds, func(t *correlated) string { return correlate.Kinds[t.Kind] }),
	oneText("initiator", "Side that began", []string{"ms", "network"}, (*correlated).Initiator),
	oneText("outcome", "Outcome", correlate.Outcomes, func(t *correlated) string { return correlate.Outcomes[t.Outcome] }),
	oneText("flow_outcome", "Worst outcome in the flow", correlate.Outcomes, func(t *correlated) string { return correlate.Outcomes[t.FlowOutcome()] }),
	oneText("verdict", "Worst outcome in the flow, or refused for a refused call", append(slices.Clone(correlate.Outcomes), refused), verdict),
	oneText("flow_node", "Furthest node that the flow reaches", nil, func(t *correlated) string { return endpoint(t.FlowNode()).String() }),
	oneText("cause", "Cause of an abort, refusal or abnormal release", nil, func(t *correlated) string { return t.Cause }),
	oneText("imsi", "IMSI", nil, func(t *correlated) string { return t.IMSI.String() }),
	oneText("tmsi", "TMSI", nil, func(t *correlated) string { return t.TMSI.String() }),
	oneText("msisdn", "MSISDN", nil, func(t *correlated) string { return t.MSISDN.String() }),
	oneText("mmi", "Keys dialled", nil, func(t *correlated) string { return t.MMI }),
	oneText("service", "Service code dialled, as *101#", nil, func(t *correlated) string { return service.Dialled(t.MMI) }),
	oneText("request", "What was asked, in words", nil, requestPhrase),
	oneText("answer", "What came of it, in words", nil, answerPhrase),
	oneText("party", "Number of a call's other end", nil, func(t *correlated) string { return t.Party }),
	oneText("failed_at", "Node that refused, aborted or stayed silent", nil, func(t *correlated) string {
		node, _ := failure(t)
		return node.String()
	}),
	textField("topic", "Family of services", topicNames(), topicsOf),
	operationText("phrase", "What a parameter says of a service, in words", nil, func(o *correlate.Operation, add func(string)) {
		add(o.Invoke.Phrase)
		add(o.Reply.Phrase)
	}),
	textField("node", "Role and address of either end", nil, func(t *correlated, add func(string)) {
		add(endpoint(t.From).String())
		add(endpoint(t.To).String())
	}),
	operationText("op", "Operation", append(slices.Collect(maps.Values(schema.Operations.Names())), "hold", "retrieve"),
		func(o *correlate.Operation, add func(string)) { add(o.Name()) }),
	operationText("error", "Error", slices.Collect(maps.Values(schema.Errors.Names())),
		func(o *correlate.Operation, add func(string)) { add(o.ErrorName()) }),
	operationText("problem", "Problem of a reject", nil, func(o *correlate.Operation, add func(string)) { add(o.Problem) }),
	operationText("text", "USSD text, either way", nil, func(o *correlate.Operation, add func(string)) {
		add(o.Invoke.Text)
		add(o.Reply.Text)
	}),
	textField("finding", "Rule broken", ruleNames(), func(t *correlated, add func(string)) {
		for _, f := range t.Findings {
			add(f.Rule.Name)
		}
	}),
	secondsField("fallback", "Time that the fallback from LTE took", emitFallback),
	secondsField("start", "Time of the first message", func(t *correlated, add func(int64)) { add(t.Start) }),
	secondsField("duration", "Duration", func(t *correlated, add func(int64)) { add(t.Last - t.Start) }),
	secondsField("answer_time", "Time from the request to the first reaction", func(t *correlated, add func(int64)) {
		if t.AnswerTime != 0 {
			add(t.AnswerTime)
		}
	}),
	secondsField("latency", "Time from an invoke to its answer", func(t *correlated, add func(int64)) {
		for i := range t.Operations {
			if o := &t.Operations[i]; o.Timed() {
				add(o.Latency)
			}
		}
	}),
}

func (s *fieldSet) describe(items []field.Item, t *correlate.Transaction) []field.Item {
	for _, f := range s.ofTransactions {
		items = f.emit(items, t)
	}
	return items
}
