# For Ray's cluster launcher, on AWS. docs/clusters.md has the steps, and says what has not been tried.
cluster_name: flowshop-farm
max_workers: 8
idle_timeout_minutes: 5

provider:
  type: aws
  region: eu-central-1
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    resources: {CPU: 0}  # It is kept free for the driver.
    node_config: &machine
      InstanceType: m7a.xlarge
      ImageId: ami-REPLACE  # Ubuntu 24.04 in your region.
      BlockDeviceMappings:
        - DeviceName: /dev/sda1
          Ebs: {VolumeSize: 60}
  worker:
    min_workers: 0
    max_workers: 8
    resources: {CPU: 32}
    node_config:
      <<: *machine
      InstanceType: c7a.8xlarge  # AVX-512, and a whole core for each CPU.

file_mounts:
  ~/flowshop-farm: .
rsync_exclude: [.git, .venv, results*]

setup_commands:
  - sudo apt-get update -qq && sudo apt-get install -y -qq python3-venv
  - python3 -m venv ~/venv
  - ~/venv/bin/pip install --quiet --constraint ~/flowshop-farm/constraints.txt ~/flowshop-farm 'ray[default]' boto3
  - >-
    grep -q RAY_AUTH_MODE ~/.bashrc || sed -i
    '1i export PATH=$HOME/venv/bin:$PATH RAY_USAGE_STATS_ENABLED=0 RAY_AUTH_MODE=token RAY_AUTH_TOKEN_PATH=$HOME/flowshop-farm/.ray_token'
    ~/.bashrc
  - test -s ~/flowshop-farm/.ray_token

head_start_ray_commands:
  - ray stop
  - >-
    ray start --head --port=6379 --include-dashboard=false --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
