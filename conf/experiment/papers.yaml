# @package _global_
# The five papers.
defaults: [moccellin, santos, zhang_wu, dodu, su_yi]
