package dissect

import (
	"maps"
	"slices"
	"time"

	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/correlate"
	"starhash/internal/column"
	"starhash/internal/service"
)

// FlowColumns gives the table that filter fields, JSON, CSV, the history and statistics are made from.
// It serves starhash's own packages, and its type may change.
func FlowColumns() *column.Table[Transaction] { return flowColumns }

type flowColumn = column.Column[Transaction]

// The tables of statistics.
var (
	byService   = &column.Figures{Place: 1, Key: "services", Title: "By USSD service code", Heading: "Service code"}
	byOperation = &column.Figures{Place: 2, Key: "operations", Title: "By operation", Heading: "Operation"}
	byNode      = &column.Figures{Place: 3, Key: "nodes", Title: "By network node", Heading: "Furthest node"}
	byError     = &column.Figures{Place: 4, Key: "errors", Title: "Errors, reject problems and causes", Heading: "Error or cause"}
	byRule      = &column.Figures{Place: 5, Key: "findings", Title: "Findings", Heading: "Finding"}
)

var flowColumns = column.NewTable(declareColumn, []*flowColumn{
	{
		Name: "id", Label: "Transaction ID", Privacy: column.Public, Kept: true, Ordinal: true, JSON: "id", CSV: 1,
		Member: func(t *Transaction) *string { return &t.ID },
	},
	{
		Name: "interface", Label: "Interface", Privacy: column.Public, Kept: true, JSON: "interface", CSV: 3,
		Member: func(t *Transaction) *string { return &t.Interface }, Words: interfaceNames(),
	},
	{
		Name: "kind", Label: "Kind", Privacy: column.Public, Kept: true, JSON: "kind", CSV: 4,
		Member: func(t *Transaction) *string { return &t.Kind }, Words: correlate.Kinds,
	},
	{
		Name: "initiator", Label: "Side that began", Privacy: column.Public, Kept: true, JSON: "initiator", CSV: 5,
		Member: func(t *Transaction) *string { return &t.Initiator }, Words: []string{"ms", "network"},
	},
	{
		Name: "flow", Label: "Flow ID", Privacy: column.Public, Kept: true, Ordinal: true, JSON: "flow", CSV: 2,
		Member: func(t *Transaction) *string { return &t.Flow }, Scope: column.WholeFlow,
	},
	{
		Name: "start", Label: "Time of the first message", Privacy: column.Public, Kept: true, JSON: "start", CSV: 6,
		Span:  func(t *Transaction) (time.Duration, bool) { return time.Duration(t.Start.UnixNano()), true },
		Scope: column.FirstLeg, AppendJSON: appendStart,
		Cell: func(t *Transaction) string { return string(appendTime(nil, t.Start)) },
	},
	{
		Name: "duration", Label: "Duration", Privacy: column.Public, Kept: true, JSON: "duration", CSV: 7,
		Span: func(t *Transaction) (time.Duration, bool) { return t.Duration, true }, Scope: column.FirstLeg,
	},
	{Name: "frames", Privacy: column.Public, JSON: "frames", AppendJSON: appendFrames},
	{
		Name: "from", Privacy: column.Personal, JSON: "from", CSV: 17,
		Text:       func(t *Transaction) string { return t.From.String() },
		AppendJSON: func(b []byte, t *Transaction) []byte { return appendEndpoint(b, &t.From) },
	},
	{
		Name: "to", Privacy: column.Personal, JSON: "to", CSV: 18,
		Text:       func(t *Transaction) string { return t.To.String() },
		AppendJSON: func(b []byte, t *Transaction) []byte { return appendEndpoint(b, &t.To) },
	},
	{
		Name: "imsi", Label: "IMSI", Privacy: column.Personal, Kept: true, JSON: "imsi", CSV: 8,
		Member: func(t *Transaction) *string { return &t.IMSI },
	},
	{
		Name: "tmsi", Label: "TMSI", Privacy: column.Personal, Kept: true, JSON: "tmsi", CSV: 9,
		Member: func(t *Transaction) *string { return &t.TMSI },
	},
	{
		Name: "msisdn", Label: "MSISDN", Privacy: column.Personal, Kept: true, JSON: "msisdn", CSV: 10,
		Member: func(t *Transaction) *string { return &t.MSISDN },
	},
	{
		Name: "mmi", Label: "Keys dialled", Privacy: column.Typed, Kept: true, JSON: "mmi", CSV: 11,
		Member: func(t *Transaction) *string { return &t.MMI },
	},
	{
		Name: "request", Label: "What was asked, in words", Privacy: column.Typed, Kept: true, JSON: "request", CSV: 13,
		Member: func(t *Transaction) *string { return &t.Request },
	},
	{
		Name: "answer", Label: "What came of it, in words", Privacy: column.Typed, Kept: true, JSON: "answer", CSV: 14,
		Member: func(t *Transaction) *string { return &t.Answer },
	},
	{
		Name: "party", Label: "Number of a call's other end", Privacy: column.Typed, Kept: true, JSON: "party", CSV: 21,
		Member: func(t *Transaction) *string { return &t.Party }, Sparse: true,
	},
	{
		Name: "outcome", Label: "Outcome", Privacy: column.Public, Kept: true, JSON: "outcome", CSV: 15,
		Member: func(t *Transaction) *string { return &t.Outcome }, Words: correlate.Outcomes,
	},
	{
		Name: "flow_outcome", Label: "Worst outcome in the flow", Privacy: column.Public, Kept: true, JSON: "flowOutcome",
		Member: func(t *Transaction) *string { return &t.FlowOutcome }, Words: correlate.Outcomes, Scope: column.WholeFlow,
	},
	{
		Name: "verdict", Label: "Worst outcome in the flow, or refused for a refused call",
		Privacy: column.Public, Kept: true, JSON: "verdict", Scope: column.WholeFlow,
		Member: func(t *Transaction) *string { return &t.Verdict }, Words: append(slices.Clone(correlate.Outcomes), refused),
	},
	{
		Name: "cause", Label: "Cause of an abort, refusal or abnormal release",
		Privacy: column.Public, Kept: true, JSON: "cause", Sparse: true, CSV: 20, Figures: byError,
		Member: func(t *Transaction) *string { return &t.Cause },
	},
	{Name: "failed_frame", Privacy: column.Public, JSON: "failedFrame", AppendJSON: appendFailedFrame},
	{
		Name: "failed_at", Label: "Node that refused, aborted or stayed silent",
		Privacy: column.Personal, Kept: true, Nodes: true, JSON: "failedAt", AppendJSON: appendFailedAt, CSV: 22,
		Texts: func(list []string, t *Transaction) []string { return t.FailedAt.appendValues(list) },
		Cell:  func(t *Transaction) string { return t.FailedAt.String() },
	},
	{
		Name: "answer_time", Label: "Time from the request to the first reaction",
		Privacy: column.Public, Kept: true, JSON: "answerTime", Sparse: true, Scope: column.FirstLeg,
		Span: func(t *Transaction) (time.Duration, bool) { return t.AnswerTime, t.AnswerTime != 0 },
	},
	{
		Name: "waited", Privacy: column.Public, JSON: "waited", Sparse: true,
		Span: func(t *Transaction) (time.Duration, bool) { return t.Waited, !t.WaitingSince.IsZero() },
	},
	{Name: "waiting_for", Privacy: column.Personal, JSON: "waitingFor", AppendJSON: appendWaitingFor},
	{
		Name: "fallback", Label: "Time that the fallback from LTE took", Privacy: column.Public, Kept: true,
		JSON: "fallback", AppendJSON: appendFallback, Span: fallbackTime, Scope: column.WholeFlow,
	},
	{
		Name: "op", Label: "Operation", Privacy: column.Public, Kept: true, Figures: byOperation,
		JSON: "operations", AppendJSON: appendOperations, CSV: 12, Heading: "operations", Cell: operationsCell,
		Texts: ofOperations(func(list []string, o *Operation) []string { return column.Known(list, o.Name) }),
		Words: append(slices.Collect(maps.Values(schema.Operations.Names())), "hold", "retrieve"),
	},
	{
		Name: "finding", Label: "Rule broken", Privacy: column.Public, Kept: true, Figures: byRule,
		JSON: "findings", AppendJSON: appendFindings, CSV: 16, Heading: "findings", Texts: rulesOf, Words: ruleNames(),
	},
	{
		Name: "error", Label: "Error", Privacy: column.Public, Kept: true, Figures: byError, CSV: 19, Cell: firstError,
		Texts: ofOperations(func(list []string, o *Operation) []string { return column.Known(list, o.Error) }),
		Words: slices.Collect(maps.Values(schema.Errors.Names())),
	},
	{
		Name: "problem", Label: "Problem of a reject", Privacy: column.Public, Kept: true, Figures: byError,
		Texts: ofOperations(func(list []string, o *Operation) []string { return column.Known(list, o.Problem) }),
	},
	{
		Name: "service", Label: "Service code dialled, as *101#", Privacy: column.Public, Kept: true,
		Text: func(t *Transaction) string { return service.Dialled(t.MMI) },
	},
	{
		Name: "ussd_code", Label: "Service code, if it was sent as USSD", Privacy: column.Public, Kept: true,
		Text: ussdCode, Figures: byService,
	},
	{Name: "topic", Label: "Family of services", Privacy: column.Public, Kept: true, Texts: topicsOf, Words: topicNames()},
	{
		Name: "flow_node", Label: "Furthest node that the flow reaches",
		Privacy: column.Public, Kept: true, Nodes: true, Scope: column.WholeFlow, Figures: byNode,
		Texts: func(list []string, t *Transaction) []string { return t.FlowNode.appendValues(list) },
	},
	{
		Name: "node", Label: "Role and address of either end", Privacy: column.Personal, Kept: true, Nodes: true,
		Texts: func(list []string, t *Transaction) []string { return t.To.appendValues(t.From.appendValues(list)) },
	},
	{
		Name: "phrase", Label: "What a parameter says of a service, in words", Privacy: column.Personal, Kept: true,
		Texts: ofOperations(func(list []string, o *Operation) []string { return column.Known(list, o.Phrase, o.AnswerPhrase) }),
	},
	{
		Name: "number", Label: "Digits of the subscriber, the other party, a forwarding target or a node",
		Privacy: column.Personal, Kept: true, Texts: numbersOf,
	},
	{
		Name: "latency", Label: "Time from an invoke to its answer", Privacy: column.Public, Kept: true,
		Spans: latenciesOf,
	},
	{
		Name: "text", Label: "USSD text, either way", Privacy: column.Secret,
		Texts: ofOperations(func(list []string, o *Operation) []string { return column.Known(list, o.Text, o.AnswerText) }),
	},
})
