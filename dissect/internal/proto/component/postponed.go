package component

import (
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// PostponedReader reads the parameters that Decode has postponed. It serves one goroutine.
type PostponedReader struct {
	tree   field.Tree
	memo   field.Memo[model.Facts]
	reader parameterReader
}

// NewPostponedReader makes one.
func NewPostponedReader() *PostponedReader {
	p := new(PostponedReader)
	p.tree.Want(nil)
	p.reader = parameterReader{tree: &p.tree, memo: &p.memo, wantsFacts: true}
	return p
}

// Read gives a component the facts of its parameter, and appends the faults that Decode would have found there.
func (p *PostponedReader) Read(c *model.Component, parameter []byte, faults []rule.Fault) []rule.Fault {
	r := &p.reader
	if r.component, r.syntax = c, Syntax(c.Syntax); c.Kind == model.Error {
		r.known = schema.Errors.Find(int(c.Error.Code.Value))
	} else {
		r.known = schema.Operations.Find(int(c.Operation.Code.Value))
	}
	r.element.Begin(r.tree, r.tree.Reset(parameter))
	r.element.Next()
	r.recallOrWalk()
	for _, fault := range r.tree.Faults {
		fault.Source, fault.Offset = c.ParameterAt.Source, c.ParameterAt.Offset+fault.Offset
		faults = append(faults, fault.Fault)
	}
	return faults
}
