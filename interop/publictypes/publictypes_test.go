package publictypes

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math/big"
	"math/rand/v2"
	"net"
	"net/mail"
	"net/netip"
	"net/url"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-github/v93/github"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	apps "k8s.io/api/apps/v1"
	core "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

var codecs = []*y3.Codec{y3.Y3, y3.YoMo, y3.Dson, y3.DsonDoc, y3.Packable, y3.Elastic, y3.TIER, y3.TIERLua}

var publicTypes = reachable(
	core.Pod{}, core.Node{}, core.Service{}, core.PersistentVolume{}, core.Secret{}, core.ConfigMap{}, core.Event{},
	core.LimitRange{}, core.ResourceQuota{}, core.List{}, apps.Deployment{}, apps.StatefulSet{}, apps.DaemonSet{},
	apps.ControllerRevision{}, meta.Status{}, meta.Table{}, meta.WatchEvent{}, meta.Duration{}, meta.APIResourceList{},

	github.PullRequestEvent{}, github.PushEvent{}, github.IssuesEvent{}, github.CheckRunEvent{}, github.WorkflowRunEvent{},
	github.ReleaseEvent{}, github.DeploymentEvent{}, github.PackageEvent{}, github.Event{}, github.Hook{}, github.Gist{},
	github.Protection{}, github.RepositoryRuleset{}, github.AuditEntry{}, github.Alert{}, github.DependabotAlert{},
	github.SecurityAdvisory{}, github.Timeline{}, github.RateLimits{}, github.HookDelivery{},

	uuid.UUID{}, uuid.NullUUID{}, uuid.UUIDs{}, decimal.Decimal{}, decimal.NullDecimal{},

	pgtype.Numeric{}, pgtype.Text{}, pgtype.Int8{}, pgtype.Float8{}, pgtype.Bool{}, pgtype.Date{}, pgtype.Timestamptz{},
	pgtype.Timestamp{}, pgtype.UUID{}, pgtype.Interval{}, pgtype.Point{}, pgtype.Polygon{}, pgtype.Hstore{}, pgtype.Bits{},
	pgtype.Range[pgtype.Int4]{}, pgtype.Array[pgtype.Text]{},

	big.Int{}, big.Rat{}, big.Float{}, netip.Addr{}, netip.Prefix{}, netip.AddrPort{}, net.IP{}, net.TCPAddr{}, url.URL{},
	url.Values{}, mail.Address{}, sql.NullString{}, sql.NullTime{}, sql.Null[int64]{}, json.RawMessage{}, slog.LevelInfo,
)

// roundTrip sends what p points to through c, and reports whether it came back whole. A cache
// or the spare capacity of a big number may differ, so the same JSON counts as whole.
func roundTrip(c *y3.Codec, p any) (whole bool, err error) {
	back := reflect.New(reflect.TypeOf(p).Elem()).Interface()
	data, err := c.Marshal(p)
	if err == nil {
		err = c.Unmarshal(data, back)
	}
	if err != nil || golden.Same(p, back) {
		return err == nil, err
	}
	want, err := json.Marshal(p)
	got, _ := json.Marshal(back)
	return bytes.Equal(want, got), err
}

// A tally counts the results of round trips.
type tally struct {
	trips, whole, silent int
	codecsByProblem      map[string][]string
}

// survey sends seeded values of all public types through every codec.
func survey(t *testing.T, empties bool, options ...y3.Option) tally {
	sum := tally{codecsByProblem: map[string][]string{}}
	for i, typ := range publicTypes {
		for seed := range uint64(4) {
			p := filler{Rand: rand.New(rand.NewPCG(uint64(i), seed)), empties: empties}.value(typ, 3)
			for _, c := range codecs {
				if p != nil {
					sum.add(c.With(options...), p)
				}
			}
		}
	}
	for _, problem := range slices.Sorted(maps.Keys(sum.codecsByProblem)) {
		t.Log(problem, slices.Compact(slices.Sorted(slices.Values(sum.codecsByProblem[problem]))))
	}
	t.Logf("%d types, %d round trips: %d whole, %d refused, %d silently different",
		len(publicTypes), sum.trips, sum.whole, sum.trips-sum.whole-sum.silent, sum.silent)
	require.Greater(t, sum.trips, 400*3*len(codecs), "too few values survive encoding/json")
	return sum
}

func (sum *tally) add(c *y3.Codec, p any) {
	sum.trips++
	whole, err := roundTrip(c, p)
	problem := fmt.Sprintf("differs: %T", p)
	switch failure, _ := errors.AsType[*y3.Error](err); {
	case whole:
		sum.whole++
		return
	case failure != nil:
		problem = fmt.Sprintf("refused: %v", failure.Type)
	default:
		sum.silent++
	}
	sum.codecsByProblem[problem] = append(sum.codecsByProblem[problem], c.Name())
}

// Elastic and TIER are documented to read an empty slice as nil, so the filler makes none.
func TestLittleIsLostInSilence(t *testing.T) {
	sum := survey(t, false)
	require.Less(t, 100*sum.silent, sum.trips)
}

func TestJSONFallbackCarriesNearlyEverything(t *testing.T) {
	sum := survey(t, true, y3.JSONFallback())
	require.GreaterOrEqual(t, 100*sum.whole, 97*sum.trips)
}

func eachCodec(t *testing.T, test func(*testing.T, *y3.Codec)) {
	for _, c := range codecs {
		t.Run(c.Name(), func(t *testing.T) { test(t, c) })
	}
}

func requireEqualAfterTrip[T any](t *testing.T, c *y3.Codec, want *T) {
	t.Helper()
	data, err := c.Marshal(want)
	require.NoError(t, err)
	got := new(T)
	require.NoError(t, c.Unmarshal(data, got))
	golden.RequireSame(t, want, got)
}

func TestFilledPodComesBackUnderJSONFallback(t *testing.T) {
	for seed := range uint64(5) {
		pod, ok := filler{Rand: rand.New(rand.NewPCG(seed, 0)), empties: true}.value(reflect.TypeFor[core.Pod](), 8).(*core.Pod)
		require.True(t, ok, "the pod does not survive encoding/json")
		eachCodec(t, func(t *testing.T, c *y3.Codec) { requireEqualAfterTrip(t, c.With(y3.JSONFallback()), pod) })
	}
}

func TestPodIsRefusedOnlyWhereItWouldLoseSomething(t *testing.T) {
	plain := core.Pod{Spec: core.PodSpec{Containers: []core.Container{{
		Name:          "web",
		LivenessProbe: &core.Probe{ProbeHandler: core.ProbeHandler{HTTPGet: &core.HTTPGetAction{Port: intstr.FromString("http")}}},
	}}}}
	limited, managed := plain.DeepCopy(), plain.DeepCopy()
	limited.Spec.Containers[0].Resources.Limits = core.ResourceList{core.ResourceCPU: resource.MustParse("500m")}
	require.NoError(t, json.Unmarshal([]byte(`[{"fieldsV1":{"f:spec":{}}}]`), &managed.ManagedFields))

	_, err := y3.Elastic.Marshal(&plain)
	require.ErrorIs(t, err, y3.ErrUnsupported)
	require.ErrorContains(t, err, "dropin/proto")

	eachCodec(t, func(t *testing.T, c *y3.Codec) {
		c = c.With(y3.IgnoreProtobufTags())
		requireEqualAfterTrip(t, c, &plain)
		for path, pod := range map[string]*core.Pod{`Resources.Limits["cpu"]`: limited, "ManagedFields[0].FieldsV1": managed} {
			if c.Name() == "dsondoc" { // It always goes by JSON methods.
				requireEqualAfterTrip(t, c, pod)
				continue
			}
			_, err := c.Marshal(pod)
			require.ErrorIs(t, err, y3.ErrUnsupported)
			require.ErrorContains(t, err, path)
			require.ErrorContains(t, err, "JSONFallback")
		}
	})
}

func TestIdentifiersAndDecimals(t *testing.T) {
	type payment struct {
		ID             uuid.UUID
		Parent, Refund uuid.NullUUID
		Amount         decimal.Decimal
		Fee, Discount  decimal.NullDecimal
		ByAccount      map[uuid.UUID]decimal.Decimal
	}
	id, amount := uuid.MustParse("6ba7b810-9dad-11d1-80b4-00c04fd430c8"), decimal.RequireFromString("-1234567890123456789012.05")
	want := payment{
		ID: id, Parent: uuid.NullUUID{UUID: id, Valid: true}, Amount: amount, Fee: decimal.NewNullDecimal(amount),
		ByAccount: map[uuid.UUID]decimal.Decimal{id: amount},
	}
	eachCodec(t, func(t *testing.T, c *y3.Codec) {
		requireEqualAfterTrip(t, c, &want)
		requireEqualAfterTrip(t, c.With(y3.JSONFallback()), &want)
	})
}
