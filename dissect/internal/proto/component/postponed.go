package component

import (
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// PostponedReader reads the parameters that Decode has postponed. It serves one goroutine.
type PostponedReader struct {
	tree    field.Tree
	memo    field.Memo[model.Facts]
	decoder decoder
}

// NewPostponedReader makes one.
func NewPostponedReader() *PostponedReader {
	r := new(PostponedReader)
	r.tree.Want(nil)
	r.decoder = decoder{tree: &r.tree, memo: &r.memo, wantsFacts: true}
	return r
}

// Read gives a component the facts of its parameter, and appends the faults that Decode would have found there.
func (r *PostponedReader) Read(c *model.Component, parameter []byte, faults []rule.Fault) []rule.Fault {
	d := &r.decoder
	if d.component, d.syntax = c, Syntax(c.Syntax); c.Kind == model.Error {
		d.code, d.known = c.Error.Code.Value, schema.Errors.Find(int(c.Error.Code.Value))
	} else {
		d.code, d.known = c.Operation.Code.Value, schema.Operations.Find(int(c.Operation.Code.Value))
	}
	d.next.Begin(d.tree, d.tree.Reset(parameter))
	d.advance()
	d.recallOrWalk()
	for _, fault := range d.tree.Faults {
		fault.Source, fault.Offset = c.ParameterAt.Source, c.ParameterAt.Offset+fault.Offset
		faults = append(faults, fault.Fault)
	}
	return faults
}
