# The Chinese for the one-line summary of each built-in that does not set `summary_zh` itself.
recipe:
  auto: 默认模型：从当前水平出发，按 GM(1,1) 的增速及其稳定程度外推，并计入日历、天气和驱动因素。
  auto_0_1: 0.1 版的默认模型：带阻尼的 GM(1,1) 增长、直线和水平线三者取中位数。
  dggm11: DGGM(1,1)：对每个季度或月份各建一个 GM(1,1)。
  gm_fourier_markov: GM(1,1)，并对残差作傅里叶和马尔可夫修正。
  gm_markov: GM(1,1)，并用四个带符号状态的加权马尔可夫链修正。
  sgm11: SGM(1,1)：序列除以季节因子后建 GM(1,1)。
  verhulst_l1: 用最小一乘法拟合的 Verhulst S 形曲线。
  wavelet_markov: 用小波把月度数据分为趋势、周期和噪声，噪声用马尔可夫链预测。
base:
  arima: ARIMA(p, d, q)，由 statsmodels 作精确极大似然估计。
  by_season: 按季节长度选用模型链：年度数据用一条，季度或月度数据用另一条。
  combine: 取多条模型链预测值的均值、中位数或加权平均。
  decompose: 把序列分解为若干频带，分组用各自的模型链预测，再把结果相加。
  dgm11: 离散 GM(1,1)，能精确拟合等比序列。
  dgm1n: 带驱动因素的离散灰色模型，估计与预测用同一个方程。
  dgm21: DGM(2,1)：适用于趋于平稳序列的二阶模型。
  dgsm11: DGSM(1,1)：每个季节各有一个常数项的离散灰色模型。
  drift: 过首末两点的直线。
  each_season: 每个季度或月份只用该季节的历史值，由各自的模型链预测。
  ets: 状态空间形式的指数平滑，由 statsmodels 计算。
  fixed_elasticity: 弹性系数法：用电增速是驱动因素增速的固定倍数。
  gm11: GM(1,1)：指数增长或衰减，最少只需四个点。
  gm11_uneven: 非等间距 GM(1,1)，适用于年鉴中 2000、2005、2010、2015、2018、2019 这样的年份。
  gm1n: GM(1,N)：序列由 GDP、人口等因素驱动，其未来值须给定。
  gm21: GM(2,1)：适用于有转折或摆动序列的二阶模型。
  gmc1n: GMC(1,N)：带驱动因素的卷积模型，能跟随驱动因素的整个变化过程。
  grey_growth: 从最新值出发按 GM(1,1) 的增速外推，增速以往越稳定，保留得越多。
  growth_rate: 增长率法：从最新值出发，按给定增长率或平均增长率递增。
  holt: Holt 线性趋势：水平和斜率跟随近期数值的直线。
  kgm1n: KGM(1,N)：以累加驱动因素的高斯核回归为输入的模型。
  logistic: S 形曲线，趋于给定或估计出的饱和值。
  mgm1m: MGM(1,m)：序列与驱动因素一同预测，无需驱动因素的未来值。
  moving_average: 重复最近若干个值的平均数。
  naive: 重复最后一个值。
  ndgm11: 非齐次离散模型：等比序列加常数，或一条直线。
  ngbm11: 非线性灰色伯努利模型，幂指数使曲线适应放缓、见顶或加快的增长。
  ngm11k: NGM(1,1,k)：按指数规律趋近或离开某一水平的序列。
  ngm11kc: NGM(1,1,k,c)：指数项加常数。
  ogm1n: OGM(1,N)：含驱动因素、线性项和常数项的模型。
  periodogram: 均值加上周期图各主峰对应的波动，并向未来延伸。
  polynomial: 时间的多项式：x(t) = c0 + c1 t + c2 t^2 + ...，首个点的 t = 1。
  riccati: 灰色 Riccati 模型（广义 Verhulst）：适用于见顶或加快的增长。
  seasonal_naive: 取上一个季节周期的同期值。
  select: 为每个序列选出训练窗口内回测平均绝对误差最小的模型链。
  theta: Theta 法：指数平滑加上长期斜率的一半。
  time_power: 以时间的幂函数之和为输入的灰色模型：GM(1,1,t^alpha)、多项式模型和 SAIGM。
  tune: 联合搜索任意模型链的任意选项，为每个序列取误差最小的值。
  ugm11: 无偏 GM(1,1)，能精确拟合等比序列。
  verhulst: 灰色 Verhulst 模型：S 形曲线，适用于接近饱和的需求。
  zero: 恒为零，使修正器直接对序列本身建模。
transform:
  box_cox: 对序列作幂变换，从不变（指数为 1）到取对数（指数为 0）乃至更强。
  calendar: 剔除各月天数、闰日和春节错月的影响，再加回预测值。
  elasticity: 剔除驱动因素以往的影响，再计入其未来的影响。
  lift: 把含零或负值的序列抬到远高于零，正值序列保持不变。
  log: 取自然对数，使稳定增长变为直线。
  outliers: 剔除水平突变和异常值，以免被误当作趋势。
  per_driver: 人均用电或产值单耗：先预测该比值，再乘以驱动因素的未来值。
  seasonal: 剔除季节规律，再加回预测值。
  seasonal_factors: 除以 SGM(1,1) 的季节因子，再把预测值乘回去。
  shift: 加上一个常数，使灰色模型能处理负值、零值或变化很快的序列。
  strengthening_buffer: 强化缓冲算子：使旧值远离最新值，适用于预计将加快的趋势。
  weakening_buffer: 弱化缓冲算子：使旧值靠近最新值，适用于预计将放缓的趋势。
  weather: 剔除异常天气的影响，再计入给定的未来天气的影响。
corrector:
  anchor: 平移预测，使其从最新值或平滑后的水平出发。
  damp: 减缓预测的趋势，越往后减得越多。
  fourier: 用傅里叶级数拟合残差，并向未来延伸。
  markov: 基于残差状态的加权马尔可夫链。
  non_negative: 对从未出现负值的序列，使预测值及其马尔可夫状态不低于零。
  residual_gm: 对残差的绝对值建灰色模型，符号由两状态马尔可夫链给出。
  trigonometric: 用一条直线和一个正弦波拟合残差，并向未来延伸。
estimator:
  l1: 最小一乘法，不易被个别异常值带偏。
  least_squares: 普通最小二乘法。
  minimax: 切比雪夫拟合，使最大偏差最小。一个异常值就能左右结果。
  ridge: 岭回归：收缩参数，在驱动因素共线或点数很少时使拟合更稳定。
  weighted: 近期点权重更大的最小二乘法。
accumulation:
  conformable: 一致分数阶累加：每个位置各有权重的累加和。
  damping: 阻尼累加：新值的权重按固定比例增大的累加和。
  fractional: 任意阶累加：阶数小于 1 时，新值的权重大于旧值。
  hausdorff: Hausdorff 分数阶累加：在时间 k^r 上的累加和。
  new_information: 新信息优先累加：旧值的作用逐渐衰减。
  ordinary: 一次累加和。
partitioner:
  equal_width: 从最小值到最大值等宽划分状态。
  fuzzy_ordered: 用 Fisher 最优分割法把排序后的值分段。
  mean_sigma: 按均值和标准差分为偏低、正常、偏高三个状态。
  quantile: 各状态所含的值大致一样多。
  sign_quartile: 四个状态：负向较远、负向较近、正向较近、正向较远。
weighting:
  autocorrelation: 各阶滞后按其自相关系数的大小加权。
  equal: 各阶滞后权重相同。
decomposer:
  wavelet: Mallat 多分辨率分析：细节 d1（变化最快）至 dL，以及余下的近似 aL。
metric:
  absolute_degree: 绝对关联度：两个序列相对于各自首值的增量有多相似。
  grey_degree: 各预测与实际值的邓氏灰色关联度。
  mape: 平均绝对百分比误差。
  mase: 平均绝对比例误差。
  relative_degree: 相对关联度：各序列除以首值后的绝对关联度。
  rmse: 均方根误差，单位与数据相同。
  smape: 对称平均绝对百分比误差。
  synthetic_degree: 综合关联度：绝对关联度占 theta，其余为相对关联度。
optimiser:
  differential_evolution: SciPy 的差分进化算法：种群中的个体按其他个体之差移动。
  grid: 网格搜索：尝试各选项等距取值（含上下限）的所有组合。
  particle_swarm: 粒子群算法：每个粒子被自身和群体的最优位置所吸引。
reconciler:
  bottom_up: 自下而上：保留各分项的预测，再相加。
  top_down: 自上而下：保留总量的预测，按各分项预测的比例分摊。
  weighted: 尽量少地调整各预测值（序列越大调整越多），使分项之和等于总量。
