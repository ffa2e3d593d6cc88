package dissect

import (
	"slices"
	"time"

	"starhash/dissect/internal/decode/field"
	"starhash/internal/service"
)

// Fields lists, in order, the names of the fields that the filter reads.
func (f *Filter) Fields() (names []string) {
	if f == nil {
		return nil
	}
	for _, def := range f.compiled.Defs {
		names = append(names, def.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Requires gives the text that a field must equal for the filter to pass, so that a caller can look
// it up in an index of its own. It is empty if the filter does not plainly require one.
func (f *Filter) Requires(field string) string {
	if f == nil {
		return ""
	}
	return f.compiled.Required(field)
}

// MatchTransaction tests a transaction without its capture. Only the "tx." fields have values.
func (f *Filter) MatchTransaction(t *Transaction) bool {
	if f == nil {
		return true
	}
	var values fieldValues
	for _, each := range f.fields.ofTransactions {
		values.def = each.def
		values.addAll(t)
	}
	return f.compiled.Match(values.items)
}

// fieldValues collects the items of one field after another.
type fieldValues struct {
	def   *field.Def
	items []field.Item
}

func (v *fieldValues) text(texts ...string) {
	for _, text := range texts {
		if text != "" {
			v.items = append(v.items, field.Item{Def: v.def, Raw: []byte(text)})
		}
	}
}

func (v *fieldValues) seconds(d time.Duration) {
	v.items = append(v.items, field.Item{Def: v.def, Number: int64(d)})
}

// addAll adds the values that transactionFields gives the field.
func (v *fieldValues) addAll(t *Transaction) {
	switch v.def.Name {
	case "tx.id":
		v.text(t.ID)
	case "tx.flow":
		v.text(t.Flow)
	case "tx.interface":
		v.text(t.Interface)
	case "tx.kind":
		v.text(t.Kind)
	case "tx.initiator":
		v.text(t.Initiator)
	case "tx.outcome":
		v.text(t.Outcome)
	case "tx.flow_outcome":
		v.text(t.FlowOutcome)
	case "tx.verdict":
		v.text(t.Verdict)
	case "tx.flow_node":
		v.text(t.FlowNode.String(), t.FlowNode.Name)
	case "tx.node":
		v.text(t.From.String(), t.To.String(), t.From.Name, t.To.Name)
	case "tx.failed_at":
		v.text(t.FailedAt.String())
	case "tx.cause":
		v.text(t.Cause)
	case "tx.imsi":
		v.text(t.IMSI)
	case "tx.tmsi":
		v.text(t.TMSI)
	case "tx.msisdn":
		v.text(t.MSISDN)
	case "tx.party":
		v.text(t.Party)
	case "tx.mmi":
		v.text(t.MMI)
	case "tx.service":
		v.text(service.Dialled(t.MMI))
	case "tx.request":
		v.text(t.Request)
	case "tx.answer":
		v.text(t.Answer)
	case "tx.topic":
		v.addTopics(t)
	case "tx.start":
		v.seconds(time.Duration(t.Start.UnixNano()))
	case "tx.duration":
		v.seconds(t.Duration)
	case "tx.answer_time":
		if t.AnswerTime != 0 {
			v.seconds(t.AnswerTime)
		}
	case "tx.fallback":
		if t.Fallback != nil {
			v.seconds(t.Fallback.Duration)
		}
	case "tx.finding":
		for i := range t.Findings {
			v.text(t.Findings[i].Rule)
		}
	default:
		for i := range t.Operations {
			v.addOperation(&t.Operations[i])
		}
	}
}

func (v *fieldValues) addTopics(t *Transaction) {
	for i := range service.Topics {
		topic := &service.Topics[i]
		if topic.DialledBy(t.MMI) || slices.ContainsFunc(t.Operations, func(o Operation) bool {
			return topic.Covers(o.Name, o.Phrase) || o.Error != "" && topic.Covers(o.Error, o.AnswerPhrase)
		}) {
			v.text(topic.Name)
		}
	}
}

func (v *fieldValues) addOperation(o *Operation) {
	switch v.def.Name {
	case "tx.op":
		v.text(o.Name)
	case "tx.error":
		v.text(o.Error)
	case "tx.problem":
		v.text(o.Problem)
	case "tx.text":
		v.text(o.Text, o.AnswerText)
	case "tx.phrase":
		v.text(o.Phrase, o.AnswerPhrase)
	case "tx.latency":
		if o.InvokeFrame != 0 && o.AnswerFrame != 0 {
			v.seconds(o.Latency)
		}
	}
}
