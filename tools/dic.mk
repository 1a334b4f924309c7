# Trains DIC's networks. OUT=data/dic replaces the built-in ones, ONLY=stg,da
# trains some, and SEARCH=N first tries N random settings. Datasets and checkpoints stay in .cache/dic.
.PHONY: train-dic

train-dic: setup ## Train DIC's networks into build/dic; SCALE=paper for the paper's recipe
	$(start) reproduce/dic/train -o "$(or $(OUT),build/dic)" -search $(or $(SEARCH),0) $(only)
