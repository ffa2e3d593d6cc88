package subscriber

import (
	"cmp"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/service"
)

// scope is the service and the basic service that a request is about.
type scope struct {
	code  service.Code
	basic service.Basic
}

// narrowed takes what a node states in place of the scope's own.
func (s scope) narrowed(n *dissect.Node) scope {
	if code, ok := explain.Octet(child(n, "ss-Code")); ok {
		s.code = service.Code(code)
	}
	if basic, ok := explain.Basic(child(n, "basicService")); ok {
		s.basic = basic
	}
	return s
}

func child(n *dissect.Node, names ...string) *dissect.Node {
	for _, c := range children(n) {
		for _, name := range names {
			if c.Name == name {
				return c
			}
		}
	}
	return nil
}

func children(n *dissect.Node) []*dissect.Node {
	if n == nil {
		return nil
	}
	return n.Children
}

// Learn takes in one operation. Call it in the order of time.
func (s State) Learn(e *explain.Exchange) {
	argument, result := e.Argument(), e.Result()
	asked, failed := scope{basic: AnyGroup}.narrowed(argument), e.Outcome == "error" || e.Outcome == "reject"
	if s.learnSettings(e) {
		return
	}
	switch e.Name {
	case "notifySS":
		if asked.code.Service().Members == nil {
			s.status(asked, child(argument, "ss-Status"), e.InvokeFrame)
		}
	case "insertSubscriberData":
		for _, info := range children(child(argument, "provisionedSS")) {
			if !failed {
				s.info(asked, info, nil, e.InvokeFrame)
			}
		}
	case "deleteSubscriberData":
		for _, listed := range children(child(argument, "ss-List")) {
			if code, ok := explain.Octet(listed); ok && !failed {
				s.update(service.Code(code), AnyGroup, func(code service.Code, v *Vector) { v.setStatus(code, 0, e.InvokeFrame) })
			}
		}
	case "anyTimeModification":
		if e.Outcome == "result" {
			s.modified(argument, result, e.AnswerFrame)
		}
	case "interrogateSS", "registerSS", "eraseSS", "activateSS", "deactivateSS":
		switch {
		case e.Error == "ss-ErrorStatus" && asked.code.Service().Members == nil:
			s.status(asked, result, e.AnswerFrame)
		case e.Outcome != "result":
		case e.Name == "interrogateSS":
			s.interrogated(asked, result, e.AnswerFrame)
		default:
			s.info(asked, result, e, e.AnswerFrame)
		}
	}
}

func (s State) status(about scope, n *dissect.Node, frame int) bool {
	status, ok := explain.Octet(n)
	if ok {
		s.update(about.code, about.basic, func(code service.Code, v *Vector) { v.setStatus(code, service.Status(status), frame) })
	}
	return ok
}

// feature takes in the state of one basic service. request is the operation that succeeded, if any.
func (s State) feature(about scope, n *dissect.Node, request *explain.Exchange, frame int) {
	if !s.status(about, child(n, "ss-Status"), frame) && request != nil {
		s.update(about.code, about.basic, func(code service.Code, v *Vector) { v.setDone(code, request.Name, frame) })
	}
	var argument *dissect.Node
	if request != nil && request.Name == "registerSS" {
		argument = request.Argument()
	}
	s.target(about, n, argument, frame)
}

// target takes in where and when calls are forwarded, from n or else from the argument of its request.
func (s State) target(about scope, n, argument *dissect.Node, frame int) {
	number := cmp.Or(child(n, "forwardedToNumber", "longForwardedToNumber"), child(argument, "forwardedToNumber"))
	delay := cmp.Or(child(n, "noReplyConditionTime"), child(argument, "noReplyConditionTime"))
	if number == nil && delay == nil {
		return
	}
	s.update(about.code, about.basic, func(code service.Code, v *Vector) {
		const onNoReply = 0x2a
		if number != nil && v.Registered.Value != No {
			v.Number = Fact{number.Text, frame}
		}
		if delay != nil && v.Registered.Value != No && code == onNoReply {
			v.Delay = Fact{delay.Text, frame}
		}
	})
}

// info takes in an SS-Info. Where it lists groups, only those were accepted (GSM 03.11 2.2).
func (s State) info(asked scope, n *dissect.Node, request *explain.Exchange, frame int) {
	info := child(n, "forwardingInfo", "callBarringInfo", "ss-Data", "forwardingInfoFor-CSE", "callBarringInfoFor-CSE")
	about := asked.narrowed(info)
	features, groups := children(child(info, "forwardingFeatureList", "callBarringFeatureList")), children(child(info, "basicServiceGroupList"))
	for _, feature := range features {
		s.feature(about.narrowed(feature), feature, request, frame)
	}
	for _, group := range groups {
		if basic, ok := explain.Basic(group); ok {
			s.feature(scope{about.code, basic}, info, request, frame)
		}
	}
	if len(features)+len(groups) == 0 {
		s.feature(about, info, request, frame)
	}
}

// interrogated takes in an InterrogateSS-Res, whose lists leave out the groups for which the service is off.
func (s State) interrogated(asked scope, result *dissect.Node, frame int) {
	features, groups := children(child(result, "forwardingFeatureList")), children(child(result, "basicServiceGroupList"))
	if len(features)+len(groups) == 0 {
		s.status(asked, explain.Find(result, "ss-Status"), frame)
		return
	}
	s.update(asked.code, asked.basic, func(code service.Code, v *Vector) { v.setDone(code, "deactivateSS", frame) })
	for _, feature := range features {
		s.feature(asked.narrowed(feature), feature, nil, frame)
	}
	for _, group := range groups {
		if basic, ok := explain.Basic(group); ok {
			s.update(asked.code, basic, func(code service.Code, v *Vector) { v.setDone(code, "activateSS", frame) })
		}
	}
}
