package sip

import (
	"strconv"
	"sync"

	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/xml"
)

// operation is one of the three of USSD.
type operation uint8

const (
	noOperation operation = iota
	dial
	ask
	notify
)

var operationTypes = [...]*model.OperationType{
	dial: overSIP("processUnstructuredSS-Request"), ask: overSIP("unstructuredSS-Request"), notify: overSIP("unstructuredSS-Notify"),
}

// overSIP gives an operation of MAP that may fail with any error.
func overSIP(name string) *model.OperationType {
	t := *schema.Operations.Named(name).AsOperation
	t.Errors = nil
	return &t
}

// errorOfCode takes a code that is not defined for 1, the unspecified error.
func errorOfCode(written []byte) *model.ErrorType {
	name := "systemFailure"
	switch code, _ := mime.Decimal([]byte(xml.Text(written))); code {
	case 2:
		name = "unknownAlphabet"
	case 3:
		name = "unexpectedDataValue"
	case 4:
		name = "ussd-Busy"
	}
	return schema.Errors.Named(name).AsError
}

const firstFailure, requestTerminated, lastStatus = 300, 487, 699

var statusErrors = sync.OnceValue(func() map[int64]*model.ErrorType {
	all := map[int64]*model.ErrorType{}
	for status := int64(firstFailure); status <= lastStatus; status++ {
		all[status] = &model.ErrorType{Name: "sip-" + strconv.FormatInt(status, 10)}
	}
	return all
})

// meaning is what a message is to its dialog. Only the first pass can tell, so it is noted.
type meaning struct {
	// operation is the one that the message invokes, or else answers.
	operation operation
	answers   bool
	inDialog  bool
	// surelyNetwork tells that the network sent it, and that the dialog leaves no doubt which side that is.
	surelyNetwork bool
}

const answersBit, inDialogBit, surelyNetworkBit = 4, 8, 16

func (m meaning) pack() uint32 {
	bit := func(set bool, value uint32) uint32 {
		if set {
			return value
		}
		return 0
	}
	return uint32(m.operation) | bit(m.answers, answersBit) | bit(m.inDialog, inDialogBit) | bit(m.surelyNetwork, surelyNetworkBit)
}

func unpackMeaning(n uint32) meaning {
	return meaning{operation(n % answersBit), n&answersBit != 0, n&inDialogBit != 0, n&surelyNetworkBit != 0}
}

// opens gives the operation that the message invokes if it begins a dialog.
func (m *message) opens() operation {
	if m.ussd == nil || !m.isRequest("INVITE") {
		return noOperation
	}
	return max(m.ussd.marked, dial)
}

// likelyMeaning judges a message that is seen alone. An INFO with text may come from either side, and is taken for the network's.
func (m *message) likelyMeaning() meaning {
	switch u := m.ussd; {
	case u == nil || m.status != 0:
		return meaning{}
	case m.isRequest("INVITE"):
		return meaning{operation: m.opens(), inDialog: true}
	case m.isRequest("BYE"):
		return meaning{operation: dial, answers: true, inDialog: true}
	default:
		return meaning{operation: max(u.marked, ask), answers: len(u.text) == 0 || len(u.errorCode) > 0, inDialog: true}
	}
}

// author gives the mask's mark for the text. Without one, it is hidden whole.
func (m *message) author(meant meaning) *field.Def {
	switch {
	case m.opens() == dial:
		return field.DialledText
	case meant.surelyNetwork:
		return field.NetworkText
	}
	return nil
}

var (
	bodyFields   = model.ComponentFields{Whole: ussdField.Name}
	statusFields = model.ComponentFields{Whole: statusField.Name, Code: statusField.Name}
)

// describe fills in what is handed up of a dialog's message. key pairs its operation, and parameter indexes the USSD among the items.
func (m *message) describe(cx *decode.Context, meant meaning, key uint32, parameter int, out *model.Message) {
	out.Digest, out.Name, out.Header, out.HeaderField = m.digest(), string(m.first), cx.Place(m.first), methodField.Name
	if m.status != 0 {
		out.Name, out.Header, out.HeaderField = statusName(m.status), cx.Place(m.second), statusField.Name
	}
	if meant.operation == noOperation {
		return
	}
	c := model.Component{Kind: model.Result, Key: key, Operation: operationTypes[meant.operation], Damaged: len(m.faults) > 0}
	if m.status != 0 {
		c.Kind, c.Error, c.At, c.CodeAt, c.Fields = model.Error, statusErrors()[m.status], out.Header, out.Header, &statusFields
		out.Components = append(out.Components, c)
		return
	}
	u := m.ussd
	c.Text, c.At, c.Fields, c.ParameterItem = xml.Text(u.text), cx.Place(u.document.Whole), &bodyFields, int32(parameter)
	c.Digest = digest.Bytes(1, []byte(c.Text))
	switch {
	case !meant.answers && meant.operation == dial:
		c.Kind, c.MMI = model.Invoke, c.Text
	case !meant.answers:
		c.Kind = model.Invoke
	case len(u.errorCode) > 0:
		c.Kind, c.Error = model.Error, errorOfCode(u.errorCode)
	}
	out.Components = append(out.Components, c)
}
