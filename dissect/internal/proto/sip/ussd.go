package sip

import (
	"bytes"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/xml"
)

// ussd is a body of TS 24.390 5.1.3. Its values are as they are written, and nil where absent.
type ussd struct {
	document                                    *xml.Document
	language, text, errorCode, alerting, typeOf []byte
	// marker is the element that names the network's operation, if there is one.
	marker *xml.Element
	// marked is the operation that it or the message type names.
	marked operation
}

// RestComm has no marker. Its message type begins in one of these ways for the network's operations.
const networkType, notifyType = "unstructuredSS", "unstructuredSSNotify"

// typedByUser names the elements that Android does not escape.
var typedByUser = []string{"ussd-string"}

func (m *message) readUSSD(content []byte) *ussd {
	const spec = "TS 24.390 5.1.3"
	if m.document == nil {
		m.document = new(xml.Document)
	}
	document, err := m.document, m.document.Read(content, typedByUser...)
	root := document.Child("ussd-data")
	if err != nil {
		m.fail(spec, err.At, err.Text)
	} else if root == nil {
		m.fail(spec, content, "Expected the element ussd-data.")
	}
	u := &ussd{
		document: document, text: valueOf(root.Child("ussd-string")), language: mime.Trim(valueOf(root.Child("language"))),
		errorCode: mime.Trim(valueOf(root.Child("error-code"))), alerting: mime.Trim(valueOf(root.Find("alertingPattern"))),
		typeOf: mime.Trim(valueOf(root.Find("message-type"))),
	}
	switch notifies, asks := root.Find("UnstructuredSS-Notify"), root.Find("UnstructuredSS-Request"); {
	case notifies != nil || bytes.HasPrefix(u.typeOf, []byte(notifyType)):
		u.marker, u.marked = notifies, notify
	case asks != nil || bytes.HasPrefix(u.typeOf, []byte(networkType)):
		u.marker, u.marked = asks, ask
	}
	return u
}

// valueOf allows for RestComm, which writes values as attributes.
func valueOf(e *xml.Element) []byte {
	if value := e.Attribute("value"); value != nil || e == nil || len(e.Children) > 0 {
		return value
	}
	return e.Content
}

// xmlField declares a value under the name that Wireshark has for all of XML, and under one of its own.
func xmlField(name, label string, privacy field.Privacy) *field.Def {
	return field.Text("xml.cdata", label, privacy, func(item *field.Item) string { return xml.Text(item.Raw) }).Also("sip.ussd." + name)
}

var (
	ussdField     = field.Group("xml", "USSD").Also("sip.ussd")
	languageField = xmlField("language", "language", field.HiddenText)
	stringField   = xmlField("string", "ussd-string", field.XMLText).Headline(field.RankMessage)
	errorField    = xmlField("error_code", "error-code", field.Count).Headline(field.RankMessage).
			Described(func(item *field.Item) string { return errorOfCode(item.Raw).Name + " (" + item.Value() + ")" })
	alertingField = xmlField("alerting_pattern", "alertingPattern", field.Count)
	typeField     = xmlField("message_type", "message-type", field.Words).Knowing(
		"processUnstructuredSSRequest_Request processUnstructuredSSRequest_Response unstructuredSSRequest_Request",
		"unstructuredSSRequest_Response unstructuredSSNotify_Request unstructuredSSNotify_Response")
	markerField = textField("xml.tag", "Operation", field.NoValue).Described(func(item *field.Item) string {
		return operationTypes[item.Number].Name
	})
	markup = xml.NewMarkup("ussd-data language ussd-string error-code anyExt UnstructuredSS-Request UnstructuredSS-Notify alertingPattern message-type value")
)

// show gives the index of the item that holds the whole. author is the mask's mark for the text, or nil.
func (u *ussd) show(cx *decode.Context, author *field.Def) (item int) {
	if cx.Wants(ussdField) {
		item = len(cx.Items)
	}
	cx.Open(ussdField, u.document.Whole)
	u.document.Claim(&cx.Tree, markup)
	cx.AddAny(languageField, u.language)
	if author != nil {
		cx.AddAny(author, u.text)
	}
	cx.AddAny(stringField, u.text)
	cx.AddAny(errorField, u.errorCode)
	if u.marker != nil {
		cx.Number(markerField, u.marker.Whole, int64(u.marked))
	}
	cx.AddAny(alertingField, u.alerting)
	cx.AddAny(typeField, u.typeOf)
	for _, prefix := range []string{networkType, notifyType} {
		if bytes.HasPrefix(u.typeOf, []byte(prefix)) {
			cx.Add(field.Syntax, u.typeOf[:len(prefix)])
		}
	}
	cx.Close()
	return item
}
