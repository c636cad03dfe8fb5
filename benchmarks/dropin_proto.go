package main

import (
	common "go.opentelemetry.io/proto/otlp/common/v1"
	metrics "go.opentelemetry.io/proto/otlp/metrics/v1"
	resource "go.opentelemetry.io/proto/otlp/resource/v1"
	trace "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/y3/y3/dropin/proto"
)

func init() {
	dropin := codec{name: "dropin/proto", bind: always(
		func(v any) ([]byte, error) { return proto.Marshal(v.(proto.Message)) },
		func(data []byte, v any) error { return proto.Unmarshal(data, v.(proto.Message)) },
	)}
	// These values are messages already, and those of the basic workloads are converted.
	original, converting := protobufGo, dropin
	original.messages, converting.messages = false, true
	comparisons = append(comparisons, comparison{
		name: "proto", title: "dropin/proto on public generated types, against protobuf-go",
		workloads: []workload{
			madeUp("1-span", rotation, func(f faker) *trace.TracesData { return f.traces(1) }),
			madeUp("512-spans", 4, func(f faker) *trace.TracesData { return f.traces(512) }),
			madeUp("metrics", 8, faker.metrics),
			loaded("descriptors", descriptorSet),
		},
		tested: []codec{dropin}, rivals: []codec{original},
	}, comparison{
		name: "proto-basic", title: "dropin/proto beside vtprotobuf, against protobuf-go",
		workloads: basics,
		tested:    []codec{converting}, rivals: []codec{protobufGo}, others: []codec{vtprotobuf},
	})
}

func descriptorSet() ([]*descriptorpb.FileDescriptorSet, error) {
	set := new(descriptorpb.FileDescriptorSet)
	for _, file := range []protoreflect.FileDescriptor{
		descriptorpb.File_google_protobuf_descriptor_proto, structpb.File_google_protobuf_struct_proto,
		common.File_opentelemetry_proto_common_v1_common_proto, resource.File_opentelemetry_proto_resource_v1_resource_proto,
		trace.File_opentelemetry_proto_trace_v1_trace_proto, metrics.File_opentelemetry_proto_metrics_v1_metrics_proto,
	} {
		set.File = append(set.File, protodesc.ToFileDescriptorProto(file))
	}
	return []*descriptorpb.FileDescriptorSet{set}, nil
}

func (f faker) attribute() *common.KeyValue {
	value := new(common.AnyValue)
	switch f.IntN(10) {
	case 0:
		value.Value = &common.AnyValue_BoolValue{BoolValue: f.IntN(2) == 0}
	case 1:
		value.Value = &common.AnyValue_DoubleValue{DoubleValue: f.Float64()}
	case 2, 3:
		value.Value = &common.AnyValue_IntValue{IntValue: int64(f.smallInt())}
	default:
		value.Value = &common.AnyValue_StringValue{StringValue: f.words(1, 4)}
	}
	return &common.KeyValue{Key: f.word() + "." + f.word(), Value: value}
}

func (f faker) resource() *resource.Resource {
	return &resource.Resource{Attributes: several(f, 3, 8, faker.attribute)}
}

func (f faker) scope() *common.InstrumentationScope {
	return &common.InstrumentationScope{Name: f.words(2, 4), Version: "1.4.0"}
}

func (f faker) nanos() uint64 { return uint64(f.time().UnixNano()) }

func (f faker) traces(spans int) *trace.TracesData {
	scoped := &trace.ScopeSpans{Scope: f.scope(), Spans: several(f, spans, spans, faker.span)}
	return &trace.TracesData{ResourceSpans: []*trace.ResourceSpans{{Resource: f.resource(), ScopeSpans: []*trace.ScopeSpans{scoped}}}}
}

func (f faker) span() *trace.Span {
	return &trace.Span{
		TraceId: f.bytes(16), SpanId: f.bytes(8), ParentSpanId: pick(f, nil, f.bytes(8), f.bytes(8)),
		Name: f.words(1, 3), Kind: trace.Span_SpanKind(1 + f.IntN(5)), StartTimeUnixNano: f.nanos(), EndTimeUnixNano: f.nanos(),
		Attributes: several(f, 3, 12, faker.attribute),
		Events: several(f, 0, 2, func(f faker) *trace.Span_Event {
			return &trace.Span_Event{TimeUnixNano: f.nanos(), Name: f.words(1, 3), Attributes: several(f, 0, 3, faker.attribute)}
		}),
		Status: &trace.Status{Code: trace.Status_StatusCode(f.IntN(3))},
	}
}

func (f faker) metrics() *metrics.MetricsData {
	scoped := &metrics.ScopeMetrics{Scope: f.scope(), Metrics: several(f, 60, 60, faker.metric)}
	return &metrics.MetricsData{ResourceMetrics: []*metrics.ResourceMetrics{{Resource: f.resource(), ScopeMetrics: []*metrics.ScopeMetrics{scoped}}}}
}

func (f faker) metric() *metrics.Metric {
	const cumulative = metrics.AggregationTemporality_AGGREGATION_TEMPORALITY_CUMULATIVE
	m := &metrics.Metric{Name: f.word() + "." + f.word(), Description: f.words(4, 10), Unit: pick(f, "ms", "By", "1")}
	switch f.IntN(3) {
	case 0:
		m.Data = &metrics.Metric_Gauge{Gauge: &metrics.Gauge{DataPoints: several(f, 1, 6, faker.numberPoint)}}
	case 1:
		m.Data = &metrics.Metric_Sum{Sum: &metrics.Sum{DataPoints: several(f, 1, 6, faker.numberPoint), AggregationTemporality: cumulative, IsMonotonic: true}}
	default:
		m.Data = &metrics.Metric_Histogram{Histogram: &metrics.Histogram{DataPoints: several(f, 1, 4, faker.histogramPoint), AggregationTemporality: cumulative}}
	}
	return m
}

func (f faker) numberPoint() *metrics.NumberDataPoint {
	p := &metrics.NumberDataPoint{Attributes: several(f, 1, 4, faker.attribute), StartTimeUnixNano: f.nanos(), TimeUnixNano: f.nanos()}
	if p.Value = (&metrics.NumberDataPoint_AsDouble{AsDouble: f.Float64()}); f.IntN(2) == 0 {
		p.Value = &metrics.NumberDataPoint_AsInt{AsInt: int64(f.smallInt())}
	}
	return p
}

func (f faker) histogramPoint() *metrics.HistogramDataPoint {
	return &metrics.HistogramDataPoint{
		Attributes: several(f, 1, 4, faker.attribute), StartTimeUnixNano: f.nanos(), TimeUnixNano: f.nanos(),
		Count: uint64(f.smallInt()), Sum: new(f.Float64()), Min: new(f.Float64()), Max: new(f.Float64()),
		BucketCounts: several(f, 16, 16, func(f faker) uint64 { return uint64(f.smallInt()) }), ExplicitBounds: f.values(15),
	}
}
