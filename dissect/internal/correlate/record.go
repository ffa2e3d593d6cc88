package correlate

import (
	"slices"

	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
	"starhash/dissect/internal/rule"
)

// Dictionaries holds what the records of settled transactions refer to.
type Dictionaries struct {
	Operations record.Dictionary[model.OperationType]
	Errors     record.Dictionary[model.ErrorType]
}

// CodeFlow writes or reads the legs of a settled flow. codeDependencies does so for a list of dependencies.
func (d *Dictionaries) CodeFlow(c *record.Coder, legs *[]*Transaction, codeDependencies func(*record.Coder, **model.Dependencies)) {
	record.Length(c, legs)
	for i := range *legs {
		if c.Reading {
			(*legs)[i] = new(Transaction)
		}
		t := (*legs)[i]
		d.codeTransaction(c, t)
		codeDependencies(c, &t.Dependencies)
		codeDependencies(c, &t.NumberDependencies)
		if c.Reading && len(*legs) > 1 {
			t.Legs = *legs
		}
	}
}

func (d *Dictionaries) codeTransaction(c *record.Coder, t *Transaction) {
	record.Uint(c, &t.Position)
	record.Uint(c, &t.Frame)
	record.Uint(c, &t.Ordinal)
	codeRow(c, &t.Interface, model.Interfaces())
	record.Uint(c, &t.Kind)
	record.Bool(c, &t.ByMS)
	record.Bool(c, &t.Lossy)
	record.Bool(c, &t.Unproven)
	record.Uint(c, &t.Outcome)
	codeNode(c, &t.From)
	codeNode(c, &t.To)
	record.Int(c, &t.Start)
	record.Int(c, &t.Last)
	record.Int(c, &t.AnswerTime)
	record.String(c, &t.Cause)
	if record.Present(c, &t.Reason) {
		codeCause(c, t.Reason)
	}
	record.Uint(c, &t.ReasonFrame)
	record.Uint(c, &t.IMSI)
	record.Uint(c, &t.MSISDN)
	record.Uint(c, &t.TMSI)
	record.String(c, &t.MMI)
	record.String(c, &t.Party)
	if record.Present(c, &t.wait) {
		record.Int(c, &t.wait.since)
		record.Int(c, &t.wait.waited)
		codeNode(c, &t.wait.node)
	}
	if record.Present(c, &t.Fallback) {
		codeFallback(c, t.Fallback)
	}
	record.Length(c, &t.Operations)
	for i := range t.Operations {
		d.codeOperation(c, &t.Operations[i])
	}
	record.Length(c, &t.Sightings)
	for i := range t.Sightings {
		s := &t.Sightings[i]
		record.Uint(c, &s.Frame)
		record.Uint(c, &s.Unit)
		record.Uint(c, &s.Role)
		record.Bool(c, &s.Forward)
	}
	record.Length(c, &t.Findings)
	for i := range t.Findings {
		codeFinding(c, &t.Findings[i])
	}
}

func (d *Dictionaries) codeOperation(c *record.Coder, o *Operation) {
	for _, h := range [...]*half{&o.Invoke, &o.Reply} {
		record.Uint(c, &h.Frame)
		record.String(c, &h.Text)
		record.String(c, &h.Phrase)
	}
	record.Int(c, &o.Latency)
	if !d.Operations.Code(c, &o.Type, func(t *model.OperationType) string { return t.Name }) {
		record.String(c, &o.Type.Name)
		codeNumber(c, &o.Type.Code)
		record.Bool(c, &o.Type.Unknown)
	}
	if !d.Errors.Code(c, &o.Error, func(e *model.ErrorType) string { return e.Name }) {
		record.String(c, &o.Error.Name)
		codeNumber(c, &o.Error.Code)
		record.Bool(c, &o.Error.Unknown)
	}
	record.String(c, &o.Problem)
	codeNumber(c, &o.ID)
	codeNumber(c, &o.LinkedID)
	record.Uint(c, &o.Answer)
	record.Uint(c, &o.WrongPasswords)
	record.Uint(c, &o.invoker)
	record.Bool(c, &o.reported)
}

// codeRow codes a row of a table that is the same in every run of a build.
func codeRow[T any](c *record.Coder, row **T, table []*T) {
	number := slices.Index(table, *row)
	if record.Int(c, &number); c.Reading {
		*row = table[number]
	}
}

func codeNode(c *record.Coder, n *model.Node) {
	record.Uint(c, &n.Role)
	codeAddress(c, n)
}

func codeAddress(c *record.Coder, n *model.Node) {
	record.Uint(c, &n.Form)
	record.Uint(c, &n.Value[0])
	record.Uint(c, &n.Value[1])
}

func codeNumber(c *record.Coder, n *model.Number) {
	if record.Bool(c, &n.Present); n.Present {
		record.Int(c, &n.Value)
	}
}

func codeCause(c *record.Coder, cause *model.Cause) {
	record.String(c, &cause.Protocol)
	record.String(c, &cause.Name)
	record.String(c, &cause.Diagnostic)
	record.Int(c, &cause.Value)
	record.Bool(c, &cause.Routine)
	record.Bool(c, &cause.Undelivered)
}

func codeFallback(c *record.Coder, f *model.Fallback) {
	record.Int(c, &f.Arrival)
	record.Length(c, &f.Steps)
	for i := range f.Steps {
		step := &f.Steps[i]
		record.Uint(c, &step.Stage)
		record.String(c, &step.Name)
		codeNode(c, &step.From)
		codeNode(c, &step.To)
		record.Uint(c, &step.Frame)
		record.Int(c, &step.Time)
	}
}

func codeFinding(c *record.Coder, f *Finding) {
	codeRow(c, &f.Rule, rule.All)
	record.String(c, &f.Spec)
	record.String(c, &f.Text)
	record.String(c, &f.Field)
	record.Uint(c, &f.Source)
	record.Int(c, &f.Offset)
	record.Int(c, &f.Length)
	record.Uint(c, &f.Frame)
}
