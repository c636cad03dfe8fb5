module github.com/y3/y3

go 1.26

require (
	github.com/modern-go/reflect2 v1.0.2
	github.com/stretchr/testify v1.12.1
	google.golang.org/protobuf v1.36.0
)

require go.yaml.in/yaml/v3 v3.0.5 // indirect
