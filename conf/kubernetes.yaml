# Three replicas behind a Service and a Gateway. Set the image, the gateway class and the host, then:
#   kubectl create configmap reliefd-worlds --from-file=worlds/    # optional
#   kubectl apply -f conf/kubernetes.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: reliefd
spec:
  replicas: 3
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  selector:
    matchLabels: {app: reliefd}
  template:
    metadata:
      labels: {app: reliefd}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8081"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false # they would be variables named RELIEFD_*
      terminationGracePeriodSeconds: 40 # above shutdown_delay plus shutdown_timeout
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: reliefd}
      containers:
        - name: reliefd
          image: registry.example.com/reliefd:1.1.0
          env:
            # Probes and scrapes wait behind no client here.
            - {name: RELIEFD_ADMIN_LISTEN, value: "0.0.0.0:8081"}
            # Go on accepting until the Service has dropped this pod.
            - {name: RELIEFD_SHUTDOWN_DELAY, value: "5"}
            # Narrow this to the addresses of your gateway.
            - {name: RELIEFD_TRUSTED_PROXIES, value: 10.0.0.0/8}
          ports:
            - {name: http, containerPort: 8080}
            - {name: admin, containerPort: 8081}
          resources: # threads and caches follow the limits
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 1Gi}
          livenessProbe:
            httpGet: {path: /healthz, port: admin}
            timeoutSeconds: 3
          readinessProbe:
            httpGet: {path: /readyz, port: admin}
            periodSeconds: 5
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: worlds, mountPath: /worlds, readOnly: true}
            - {name: spool, mountPath: /spool}
      volumes:
        - name: worlds
          configMap: {name: reliefd-worlds, optional: true}
        - name: spool
          emptyDir: {sizeLimit: 9Gi} # above spool_mb
---
apiVersion: v1
kind: Service
metadata:
  name: reliefd
spec:
  selector: {app: reliefd}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: reliefd
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: reliefd}
---
# These need version 1.2 or later of the Gateway API.
# Leave this one out if the cluster has a Gateway already, and name that one in the route.
apiVersion: gateway.networking.k8s.io/v1
kind: Gateway
metadata:
  name: reliefd
spec:
  gatewayClassName: example # one of `kubectl get gatewayclass`
  listeners:
    - {name: http, protocol: HTTP, port: 80}
---
# Only these paths are passed on, which leaves out /metrics however it is spelt. The Gateway API has
# no standard way to limit rates or to hash on the URL; nginx.conf says why you may want both.
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: reliefd
spec:
  parentRefs:
    - name: reliefd
  hostnames: [terrain.example.com]
  rules:
    - matches:
        - path: {type: Exact, value: /}
        - path: {type: PathPrefix, value: /viewer}
        - path: {type: PathPrefix, value: /openapi.json}
        - path: {type: PathPrefix, value: /worlds}
        - path: {type: PathPrefix, value: /styles}
        - path: {type: PathPrefix, value: /wmts}
      backendRefs:
        - {name: reliefd, port: 80}
    - matches:
        - path: {type: PathPrefix, value: /tiles}
        - path: {type: PathPrefix, value: /cesium}
        - path: {type: PathPrefix, value: /height}
        - path: {type: PathPrefix, value: /find}
        - path: {type: PathPrefix, value: /import}
        - path: {type: PathPrefix, value: /export}
      timeouts: {request: 0s} # none: reliefd bounds its own work, and an export can take long
      backendRefs:
        - {name: reliefd, port: 80}
