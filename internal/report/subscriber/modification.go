package subscriber

import (
	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/internal/service"
)

// modifiable lists the parts of anyTimeModification's request and result that are about a service (TS 29.002 8.11.4).
// Forwarding and barring have no code here, because those parts state it.
var modifiable = []struct {
	request, result string
	code            service.Code
}{
	{"modificationRequestFor-CF-Info", "", 0},
	{"modificationRequestFor-CB-Info", "", 0},
	{"modificationRequestFor-CW-Data", "cw-Data", 0x41},
	{"modificationRequestFor-CLIP-Data", "clip-Data", 0x11},
	{"modificationRequestFor-CLIR-Data", "clir-Data", 0x12},
	{"modificationRequestFor-HOLD-Data", "ch-Data", 0x42},
	{"modificationRequestFor-ECT-Data", "ect-data", 0x31},
}

// modified takes in an anyTimeModification that succeeded. The result need not repeat the change, but outranks the request.
func (s State) modified(argument, result *dissect.Node, frame int) {
	confirmed := child(result, "ss-InfoFor-CSE")
	confirmedCode, _ := explain.Octet(explain.Find(confirmed, "ss-Code"))
	for _, part := range modifiable {
		about := scope{part.code, AnyGroup}
		request, answer := child(argument, part.request), child(result, part.result)
		asked := about.narrowed(request)
		if answer == nil && asked.code != service.Code(confirmedCode) {
			s.requested(asked, request, frame)
		}
		s.feature(about, answer, nil, frame)
		for _, feature := range children(child(answer, "cwFeatureList")) {
			s.feature(about.narrowed(feature), feature, nil, frame)
		}
	}
	s.info(scope{basic: AnyGroup}, confirmed, nil, frame)
}

// requested takes in a change that was accepted. That shows the service to be provisioned, whatever bit the request has for it.
func (s State) requested(about scope, request *dissect.Node, frame int) {
	if status, ok := explain.Octet(child(request, "ss-Status")); ok {
		s.update(about.code, about.basic, func(code service.Code, v *Vector) {
			v.setStatus(code, service.Status(status)|service.Provisioned, frame)
		})
	}
	s.target(about, request, nil, frame)
}
