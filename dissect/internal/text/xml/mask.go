package xml

import (
	"bytes"

	"starhash/dissect/internal/decode/field"
)

// NewMarkup declares the mark for the tags of one kind of document. words holds the
// names and attribute values that the mask keeps, beside those of XML itself.
func NewMarkup(words string) *field.Def {
	return field.ForMaskOnly("XML markup", field.Words).
		Knowing(words, "xml version encoding standalone xmlns xsi 1.0 utf-8 iso-8859-1 yes no true false !doctype !entity")
}

// Claim lets the mask keep the markup and the indentation, so that the masked document has the same elements.
// Content stays hidden unless a field claims it.
func (d *Document) Claim(tree *field.Tree, markup *field.Def) {
	if !tree.Wants(markup) {
		return
	}
	rest := d.Whole
	d.eachMarkup(func(tag []byte) {
		between := rest[:cap(rest)-cap(tag)]
		if len(bytes.TrimSpace(between)) == 0 {
			tree.AddAny(field.Syntax, between)
		}
		if rest = rest[len(between)+len(tag):]; startsWith(tag, commentStart) {
			tree.Add(field.Syntax, tag[:len(commentStart)])
			tree.Add(field.Syntax, tag[len(tag)-len(commentEnd):])
		} else {
			tree.Add(markup, tag)
		}
	})
}
