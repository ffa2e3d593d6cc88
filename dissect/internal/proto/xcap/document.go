package xcap

import (
	"strconv"
	"strings"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/uri"
	"starhash/dissect/internal/text/xml"
	"starhash/internal/service"
)

// markupWords holds the names, namespaces and usual prefixes that the mask keeps, in bodies and in node selectors.
var markupWords = func() string {
	known := `simservs ruleset rule id conditions actions active forward-to target allow NoReplyTimer default-behaviour media
		rule-deactivated unconditional identity one many except validity from until presence-status other-identity
		notify-caller reveal-identity-to-caller reveal-served-user-identity-to-caller notify-served-user
		notify-served-user-on-outbound-call reveal-identity-to-target xcap-error phrase extension
		http uri.etsi.org ngn params xml xcap urn ietf oma xdm ns common-policy ss cp ocp`
	for _, t := range topics {
		known += " " + t.element
		for condition := range t.rules {
			known += " " + condition
		}
	}
	for _, names := range []map[string]string{beyondGSM, problems} {
		for name := range names {
			known += " " + name
		}
	}
	return known
}()

var (
	markup     = xml.NewMarkup(markupWords)
	choiceMark = field.ForMaskOnly("value from a list", field.Words).Knowing("true false 1 audio video presentation-restricted presentation-not-restricted")
	timerMark  = field.ForMaskOnly("seconds", field.Count)
	numberMark = field.ForMaskOnly("number without a scheme", field.NumberText)
	remarkMark = field.ForMaskOnly("phrase of an XCAP error", field.XMLText)
)

// readContents reads a body, and shows it as XML.
func readContents(cx *decode.Context, b body, selected selection) (c contents) {
	content := mime.Trim(b.content)
	if b.unreadable || len(content) == 0 {
		return c
	}
	if active, isFlag := parseFlag(content); isFlag {
		if cx.Add(choiceMark, content); selected.part == activeAttribute {
			c.addService(&topics[selected.topic], active, nil, content)
		}
		return c
	}
	if content[0] != '<' && !strings.HasPrefix(string(content), "\ufeff") && selected.part >= activeAttribute {
		return c // the value of some other attribute
	}
	document, err := xml.Parse(content)
	if cx.On() {
		document.Claim(&cx.Tree, markup)
		claimValues(cx, &document.Element)
		showXML(cx, document)
	}
	if err != nil {
		cx.Malformed("RFC 4825 8.2.2", err.At, "%s", err.Text)
		return c
	}
	c.readDocument(document, &topics[selected.topic])
	return c
}

// claimValues tells the mask of the content that a verdict rests on. All other content stays hidden.
func claimValues(cx *decode.Context, parent *xml.Element) {
	for _, e := range parent.Children {
		switch value := mime.Trim(e.Content); {
		case len(e.Children) > 0:
			claimValues(cx, e)
		case e.Is("target") && isDialable(string(value)):
			cx.Add(numberMark, value)
		case e.Is("target"):
			uri.Parse(value).Claim(&cx.Tree)
		case e.Is("NoReplyTimer") && len(value) <= len("180"):
			cx.AddAny(timerMark, value)
		case e.Is("allow"), e.Is("media"), e.Is("default-behaviour"), strings.HasPrefix(string(e.Name), "notify-"), strings.HasPrefix(string(e.Name), "reveal-"):
			cx.AddAny(choiceMark, value)
		}
		if len(e.Children) == 0 && len(e.Content) > 0 {
			value := mime.Trim(e.Content)
			cx.AddAny(field.Syntax, e.Content[:cap(e.Content)-cap(value)])
			cx.AddAny(field.Syntax, e.Content[cap(e.Content)-cap(value)+len(value):])
		}
		if _, isFlag := parseFlag(e.Attribute("active")); isFlag {
			cx.Add(choiceMark, e.Attribute("active"))
		}
		if remark := e.Attribute("phrase"); len(remark) > 0 {
			cx.Add(field.NetworkText, remark)
			cx.Add(remarkMark, remark)
		}
	}
}

var (
	xmlLayer     = field.Group("xml", "XML")
	xmlTag       = field.Text("xml.tag", "Element", field.NoValue, asWritten)
	xmlAttribute = field.Text("xml.attribute", "Attribute", field.NoValue, asWritten)
	xmlContent   = field.Text("xml.cdata", "Content", field.NoValue, func(item *field.Item) string { return xml.Text(item.Raw) })
)

func showXML(cx *decode.Context, document *xml.Document) {
	cx.Root(xmlLayer, document.Whole)
	showElements(cx, &document.Element)
}

func showElements(cx *decode.Context, parent *xml.Element) {
	for _, e := range parent.Children {
		// The name is given as a copy, since the mask keeps the octets between a field's start and its value.
		cx.OpenValue(xmlTag, e.Whole, []byte("<"+string(e.Name)+">"), 0)
		for _, a := range e.Attributes {
			cx.Add(xmlAttribute, a.Name[:cap(a.Name)-cap(a.Value)+len(a.Value)+1])
		}
		if showElements(cx, e); len(e.Children) == 0 {
			cx.AddAny(xmlContent, mime.Trim(e.Content))
		}
		cx.Close()
	}
}

// These fields are worked out, and bear the names that MAP has for the same things. The subscriber's service states are read from them.
var (
	xcapLayer     = field.Protocol("xcap", "XCAP")
	meaningField  = text("xcap.meaning", "Meaning").Headline(field.RankMessage)
	settingsField = field.Group("xcap.settings", "settings").Described(func(*field.Item) string { return "in the terms of GSM" })
	settingField  = text("xcap.setting", "setting")
	codeField     = field.Uint("xcap.ss_code", "ss-Code", field.NoValue).Described(func(item *field.Item) string {
		known := service.Code(item.Number).Service()
		return known.Name + ", " + known.Words
	})
	ssStatusField = field.Uint("xcap.ss_status", "ss-Status", field.NoValue).Hex(2).
			Described(func(item *field.Item) string { return service.Status(item.Number).String() })
	basicField         = field.Group("xcap.basic_service", "basicService")
	teleserviceField   = field.Uint("xcap.teleservice", "teleservice", field.NoValue).Described(basicWords)
	bearerServiceField = field.Uint("xcap.bearer_service", "bearerService", field.NoValue).Described(basicWords)
	numberField        = text("xcap.target", "forwardedToNumber")
	delayField         = field.Uint("xcap.no_reply_timer", "noReplyConditionTime", field.NoValue).
				Described(func(item *field.Item) string { return strconv.FormatInt(item.Number, 10) + " s" })
)

func basicWords(item *field.Item) string { return service.Basic(item.Number).Words() }

// showMeaning adds a layer with what a message amounts to. It gives the index of the settings in a full tree, or 0 if there are none.
func showMeaning(cx *decode.Context, message []byte, phrase string, c contents) (item int32) {
	if cx.Layer(xcapLayer, message); !cx.On() {
		return 0
	}
	if phrase != "" {
		cx.Value(meaningField, message, []byte(phrase), 0)
	}
	if len(c.settings) == 0 {
		return 0
	}
	item = int32(len(cx.Items))
	cx.Open(settingsField, c.settings[0].written[:0])
	for _, s := range c.settings {
		octet := func(def *field.Def, value int) { cx.Value(def, s.written, []byte{byte(value)}, int64(value)) }
		cx.OpenValue(settingField, s.written, []byte(s.words), 0)
		// That a service with rules is on says nothing of any one of them.
		if s.code != 0 && (!s.active || s.code.Service().Members == nil) {
			octet(codeField, int(s.code))
		}
		if status := s.status(); status.Present {
			octet(ssStatusField, int(status.Value))
		}
		if s.basic.Present {
			if cx.Open(basicField, s.written); s.basic.Value&service.Bearer != 0 {
				octet(bearerServiceField, int(s.basic.Value))
			} else {
				octet(teleserviceField, int(s.basic.Value))
			}
			cx.Close()
		}
		if s.target.Value != "" {
			cx.Value(numberField, s.written, []byte(s.target.Value), 0)
		}
		if s.delay.Present {
			octet(delayField, s.delay.Value)
		}
		cx.Close()
	}
	cx.Close()
	return item
}
